"""What the cross-check found."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...generators import Graph
from ...generators.wording import counted
from ..programs.formats import Order, listed_edges
from ..programs.program import Program
from ..text import graph_size, printable

WRONG_ANSWER, BROKEN_LAW, CRASH, BLOW_UP = "wrong answer", "broken law", "crash", "blow-up"
TOO_SLOW = "too slow or hung"
FAULT_KINDS = (WRONG_ANSWER, BROKEN_LAW, CRASH, BLOW_UP, TOO_SLOW)

_EDGES_SHOWN = 40


@dataclass(frozen=True)
class Transcript:
    """One run of a program. `output` and `errors` are None if it hung or could not be started."""

    input: str
    output: str | None
    errors: str | None
    expected: str


@dataclass
class Fault:
    """`kind` is "wrong answer", "broken law", "crash", "blow-up" or "too slow or hung".

    A family's own fault has no graph.
    """

    kind: str
    detail: str
    origin: str
    graph: Graph | None = None
    start: str = "empty"
    traceback: str = ""
    minimal: bool = False  # no edge or vertex can be removed without losing the fault
    tolerated: bool = False  # too few pairs, from a strategy that is declared inexact and was not named
    file: Path | None = None
    replay: str = ""
    explain: str = ""  # the command that shows the run, if the graph is small and the strategy has steps
    # For a program: the files of its input and of a correct answer, and the size of that answer.
    input: Path | None = None
    answer: Path | None = None
    maximum: int | None = None
    order: Order | None = field(default=None, compare=False)  # in which a program was given the edges
    transcript: Transcript | None = None  # for a program that failed on the first graph
    hints: list[str] = field(default_factory=list)  # changes that were tried, and that made the fault go away

    def report(self, name: str) -> str:
        """Describe the fault in full, for the subject with this name."""
        kind = "known counterexample (it is declared inexact)" if self.tolerated else self.kind
        start = "" if self.start == "empty" else f", from the {self.start} start"
        details = textwrap.indent("\n".join(self._details()), "  ")
        return f"{name}: {kind}, found on {self.origin}{start}\n{details}"

    def _details(self) -> Iterator[str]:
        if (graph := self.graph) is not None:
            yield (f"shrunk until nothing can go: {graph_size(graph)}" if self.minimal else graph_size(graph))
            left, right = listed_edges(graph, self.order)
            if 0 < len(left) <= _EDGES_SHOWN and self.transcript is None:
                pairs = zip(left, right, strict=True)
                yield "edges: " + " ".join(
                    f"{graph.left_labels[u]}-{graph.right_labels[v]}" for u, v in pairs
                )
        yield self.detail
        if (run := self.transcript) is not None:
            yield _block("its input", run.input)
            yield _block("its standard output", run.output)
            yield _block("its standard error", run.errors)
            yield _block("a correct answer", run.expected)
        elif self.traceback:
            yield textwrap.indent(self.traceback, "  ")
        if self.explain:
            yield f"see it: {self.explain}"
        if self.input:
            yield f"saved:  {self.input}, and as {self.file}\nreplay: {self.replay}"
            yield f"right:  {counted(self.maximum or 0, 'pair')}, as in {self.answer}"
        elif self.file:
            yield f"saved:  {self.file}\nreplay: {self.replay}"
        yield from (f"hint:   {hint}" for hint in self.hints)
        if self.kind == TOO_SLOW:
            yield (
                "hint:   if it is only slow, give it more time with --timeout S, or accept that with --allow-slow "
                "(in Python, timeout=S or allow_slow=True)"
            )

    def __repr__(self) -> str:
        size = (
            ""
            if self.graph is None
            else " ({}×{}, {})".format(*self.graph.shape, counted(self.graph.n_edges, "edge"))
        )
        return printable(f"{self.kind} from {self.origin}{size}: {self.detail}")


def _block(title: str, text: str | None) -> str:
    if not text:
        return f"{title}: {'not captured' if text is None else 'empty'}"
    return f"{title}:\n" + "\n".join(f"  | {line}" for line in text.splitlines())


@dataclass
class Verdict:
    """One strategy's result, or that of a family which could not build its graphs."""

    name: str
    faults: list[Fault] = field(default_factory=list)
    graphs: int = 0
    largest: int = 0  # the most vertices in a graph that it answered
    complete: bool = False  # it reached the end of the pass
    progress: float = 0  # the share of the pass that was done
    declined: int = 0
    strategy: str = ""  # the strategy that ran, which differs from `name` when a start was checked
    program: Program | None = None
    has_steps: bool = False
    all_4x4: bool = False
    slow_on: list[str] = field(default_factory=list)  # large graphs that it did not answer in time
    slow_runs: list[str] = field(default_factory=list)  # the slow runs of the pass, each with its time
    coverage: str = ""  # what a complete pass covered, and what it did not

    @property
    def failed(self) -> bool:
        return any(not fault.tolerated for fault in self.faults)

    @property
    def headline(self) -> str:
        if self.failed:
            return f"FAILED: {self.faults[-1].kind}"
        if not self.graphs:
            return "not checked: " + (
                "it declined every graph" if self.declined or self.progress == 1 else "the time ran out first"
            )
        state = "passed" if self.complete else "unfinished, no fault so far"
        remarks = [f"{counted(self.graphs, 'graph')}, the largest of V = {self.largest:,}"]
        if self.all_4x4:
            remarks[0] += ", every 4×4 among them"
        if not self.complete:
            remarks.append(f"{self.progress:.0%} of the pass")
        if self.declined:
            remarks.append(f"it declined {self.declined:,} more")
        if self.slow_on:
            remarks.append(
                f"too slow to judge on {counted(len(self.slow_on), 'large graph')}, which is not a fault"
            )
        return f"{'known counterexample' if self.faults else state} ({'; '.join(remarks)})"

    def __repr__(self) -> str:
        return "\n  ".join([printable(f"{self.name}: {self.headline}"), *map(repr, self.faults)])
