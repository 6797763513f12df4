"""Describe a run in words: a frame for each round, and a last frame with the verifier's verdict."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...generators import Graph
from ...generators.graph import Indices
from ...generators.wording import counted, listed
from ...variants import InvalidMatchingError, NotMaximumError, Step, solve, verify
from ...variants.matching import FREE
from ...variants.steps.step import LEFT, RIGHT, Pair, Run, Vertex, path_vertices
from .story import Frame, Story, by_side, name, path_name, walk


def tell(graph: Graph, label: str, steps: list[Step], answer: Indices | None, fault: str = "") -> Story:
    """Describe a run. `answer` is None if the run failed. `fault` is any fault that the answer itself does not show."""
    frames: list[Frame] = []
    for _, group in groupby(steps, _picture_key):
        first, *repeats = group
        frame = _round_frame(graph, first, frames)
        if repeats:
            frame = replace(frame, text=f"{frame.text} This round occurs {len(repeats) + 1} times in a row.")
        frames.append(frame)
    reached = steps[-1].left_to_right if steps else np.full(graph.n_left, -1, np.int32)
    proof = _proof_frame(graph, reached if answer is None else answer, frames, answer is not None, fault)
    return Story(label, frames, proof)


def _picture_key(step: Step) -> object:
    """Return a key that is equal for rounds with the same picture, such as the rounds of an endless loop."""
    return step.before.tolist(), step.left_to_right.tolist(), step.layers, step.runs, step.finished


def _round_frame(graph: Graph, step: Step, earlier: list[Frame]) -> Frame:
    dropped = [run.root for run in step.runs or () if run.dropped]
    newly_dropped = [root for root in dropped if not (earlier and root in earlier[-1].dropped)]
    lost = _lost_joins(graph, step)
    bad = sorted(set(_bad_pairs(graph, step.left_to_right)) & set(step.added))
    sentences = [
        *_describe_search(step),
        *_describe_change(graph, step),
        *_describe_dropped_runs(graph, step, lost, newly_dropped),
    ]
    if bad:
        sentences.append(f"That is no matching, because of {listed(path_name(graph, pair) for pair in bad)}.")
    if step.phase and not (step.added or step.removed):
        sentences.append("But the strategy counts this round as a phase.")
    return Frame(
        f"Phase {step.phase}" if step.phase else f"Round {len(earlier) + 1}",
        " ".join(sentences),
        step.before,
        list(_details(graph, step)),
        step,
        dropped=dropped,
        lost_joins=lost,
        bad_pairs=bad,
    )


def _describe_search(step: Step) -> Iterator[str]:
    if step.layers:
        side = step.layers[0][0].side
        roots = counted(len(step.layers[0]), f"free {side} vertex", f"free {side} vertices")
        yield f"A BFS from {roots} builds {counted(len(step.layers), 'layer')}."
    elif step.layers is not None:
        yield "No free vertex is left to start a BFS from."
    elif step.runs:
        held = sum(1 + len(run.parent) for run in step.runs)
        runs = counted(len(step.runs), "run holds", "runs hold")
        yield f"{runs} {counted(held, 'vertex', 'vertices')}."


def _describe_change(graph: Graph, step: Step) -> Iterator[str]:
    before, after = (int(np.count_nonzero(mates != FREE)) for mates in (step.before, step.left_to_right))
    growth = f"from {before} to {counted(after, 'pair')}"
    if step.joins:
        edges = listed(path_name(graph, pair) for pair in step.joins)
        yield f"Runs are joined across {edges}."
    for orphan, parent in step.adoptions[:2]:
        yield f"The orphan {name(graph, orphan)} is adopted by {name(graph, parent)}."
    if step.paths:
        shortest, longest = (pick(map(len, step.paths)) - 1 for pick in (min, max))
        lengths = counted(longest, "edge")
        if shortest < longest:
            lengths = f"{shortest} to {lengths}"
        yield f"Flipping {counted(len(step.paths), 'path')} of {lengths} takes the matching {growth}."
        if not _paths_cover_changes(step):
            yield "Pairs also change outside these paths."
    elif step.added or step.removed:
        made, broken = counted(len(step.added), "pair is", "pairs are"), len(step.removed)
        yield f"No path is traced: {made} made and {broken or 'none'} broken, which takes the matching {growth}."
    elif step.finished:
        yield f"Nothing is flipped, and the matching stays at {counted(after, 'pair')}."
    if not step.finished:
        yield "The strategy fails before this round is over."


def _paths_cover_changes(step: Step) -> bool:
    """Return whether flipping the recorded paths accounts for every change to the matching in this round."""
    mates = step.before.copy()
    for path in step.paths:
        mates[path[::2]] = path[1::2]
    return np.array_equal(mates, step.left_to_right)


def _describe_dropped_runs(
    graph: Graph, step: Step, lost: list[Pair], newly_dropped: list[Vertex]
) -> Iterator[str]:
    if lost:
        edges = listed(path_name(graph, pair) for pair in lost)
        yield f"A join across {edges} would complete an augmenting path, but a dropped run cannot be joined."
    if newly_dropped:
        roots = listed(name(graph, root) for root in newly_dropped)
        subject = f"The run of {roots} has" if len(newly_dropped) == 1 else f"The runs of {roots} have"
        verb = "is" if len(newly_dropped) == 1 else "are"
        yield f"{subject} nowhere to grow, and {verb} dropped permanently."


def _lost_joins(graph: Graph, step: Step) -> list[Pair]:
    """Return the edges that would join two runs that remain after the round, if neither run had been dropped."""
    on_paths = {x for path in step.paths for x in path_vertices(path)}
    lasting = [run for run in step.runs or () if run.root not in on_paths]
    run_of = {x: run for run in lasting for x in (run.root, *run.parent) if x.side == run.root.side}
    return [
        (u, v)
        for u, v in zip(*(ends.tolist() for ends in graph.edges()), strict=True)
        if (one := run_of.get(Vertex(LEFT, u))) and (other := run_of.get(Vertex(RIGHT, v)))
        if one.dropped or other.dropped
    ]


def _details(graph: Graph, step: Step) -> Iterator[str]:
    for number, layer in enumerate(step.layers or ()):
        yield f"layer {number}: {by_side(graph, layer)}"
    if bare := [run.root for run in step.runs or () if not (run.parent or run.dropped)]:
        yield f"runs with a root only: {by_side(graph, bare)}"
    for run in step.runs or ():
        if run.parent or run.dropped:
            yield f"{'dropped run' if run.dropped else 'run'}: {_branches(graph, run)}"
    for path in step.paths:
        yield f"flipped: {path_name(graph, path)}"
    if not (step.paths and _paths_cover_changes(step)):
        for verb, pairs in (("made", step.added), ("broken", step.removed)):
            if pairs:
                yield f"{verb}: {', '.join(path_name(graph, pair) for pair in pairs)}"


def _branches(graph: Graph, run: Run) -> str:
    """Write a run's tree as paths, each of which starts at the root or at a vertex of an earlier path."""
    branches = [[run.root]]
    for x, parent in run.parent.items():
        if (branch := next((each for each in branches if each[-1] == parent), None)) is None:
            branches.append(branch := [parent])
        branch.append(x)
    return "; ".join(walk(graph, branch) for branch in branches)


def _proof_frame(graph: Graph, mates: Indices, rounds: list[Frame], finished: bool, fault: str) -> Frame:
    """Return the last frame: the verifier's verdict on the matching, and any other fault of the run."""
    frame = _verified_frame(graph, mates, rounds)
    if not finished:
        return replace(
            frame,
            title="Failed",
            failed=True,
            text=f"The strategy failed: {fault.rstrip('.')}. So far: {frame.text}",
        )
    if fault and not frame.bad_pairs:
        return replace(
            frame,
            title="Fault",
            failed=True,
            text=f"{frame.text} But {fault}{'' if fault[-1] in '.?' else '.'}",
        )
    return frame


def _bad_pairs(graph: Graph, mates: Indices) -> list[Pair]:
    """Return the pairs that are not edges, or that share their right vertex."""
    uses = Counter(mates.tolist())
    return [
        (u, v)
        for u, v in enumerate(mates.tolist())
        if v != FREE and (uses[v] > 1 or v not in graph.indices[graph.indptr[u] : graph.indptr[u + 1]])
    ]


def _verified_frame(graph: Graph, mates: Indices, rounds: list[Frame]) -> Frame:
    size = int(np.count_nonzero(mates != FREE))
    pairs = counted(size, "pair")
    try:
        cover = verify(graph, mates)
    except InvalidMatchingError as error:
        return Frame(
            "Not a matching",
            f"The pairs are not a matching: {error}.",
            mates,
            bad_pairs=_bad_pairs(graph, mates),
        )
    except NotMaximumError as error:
        maximum, missed = verify(graph, solve(graph)).size, path_name(graph, error.path)
        text = f"{pairs}, but the maximum is {maximum:,}: the augmenting path {missed} was missed."
        ends = set(path_vertices(error.path))
        dropped: list[Vertex] = []
        for frame in rounds:
            for root in sorted(ends.intersection(frame.dropped).difference(dropped)):
                text += f" The run of its end {name(graph, root)} was dropped in {frame.title.lower()}."
                dropped.append(root)
        return Frame("Not maximum", text, mates, missed=error.path, dropped=dropped)
    vertices = [Vertex(LEFT, u) for u in cover.left.tolist()] + [
        Vertex(RIGHT, v) for v in cover.right.tolist()
    ]
    text = f"{pairs}, and no more are possible: every edge touches a cover of {counted(size, 'vertex', 'vertices')}."
    return Frame("Maximum", text, mates, [f"cover: {by_side(graph, vertices)}"], cover=vertices)
