"""Recompute the findings from the published frames, so that the text cannot drift from the data.

Each function below yields passages that a page must hold word for word. After publishing new results, run
`python tests/test_findings.py` to print them all.
"""

import functools
import json
import math
import re
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest

from matchbench.experiments import effects, exponents, load
from matchbench.experiments.analysis.headlines import kind_title
from matchbench.experiments.analysis.labels import format_interval, format_ratio, select
from matchbench.experiments.analysis.quantities import SECONDS
from matchbench.experiments.analysis.ranking import BEST, TIME_TIE, rank_runs
from matchbench.experiments.analysis.roles import FORMULATIONS
from matchbench.generators import generate
from matchbench.generators.wording import listed
from matchbench.variants import solve

ROOT = Path(__file__).parents[1]
STUDIES = ["reference", "matrices", "ablation"]
KINDS = ["random", "adversarial", "dense", "matrix", "file"]
CHOICES = {
    ("depth", "whole"): "The BFS labels the whole graph, as in `hk-oriented`",
    ("depth", "any"): "It does, and paths of any length are accepted, as in `hk-relaxed`",
    ("dfs", "backward"): "The DFS runs backwards, as in `hk-backward`",
    ("side", "right"): "The BFS starts from the right side",
    ("lookahead", True): "The DFS first looks for a free neighbour",
    ("fairness", True): "The DFS reverses its scans in every second phase",
}


@functools.cache
def published(name):
    return load(ROOT / "results" / name)


@functools.cache
def effects_by(by, measure="edge_scans"):
    found = effects(published("ablation"), measure, by=by)
    return {(row.group, row.parameter, row.value): row for row in found.itertuples()}


def ranked(name, strategies=None, **filters):
    runs = select(published(name).runs, strategies, **filters)
    return {each.group: each for each in rank_runs(runs, SECONDS, by="kind")}


def table(*rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def figure(row):
    ratio = getattr(row, "bound", "") + format_ratio(row.ratio)
    is_narrow = format_ratio(row.low) == format_ratio(row.high)
    return ratio if is_narrow else f"{ratio} ({format_interval(row)})"


def entry(row):
    return f"`{row.strategy}`" + ("" if row.start == "empty" else f" from `{row.start}`")


def verdict(ranking):
    """Return the fastest entry or those that are tied for it, and the rows of the others."""
    first, *rest = ranking.best_starts().itertuples()
    tied = [row for row in rest if row.Index in ranking.leaders]
    if tied:
        text = f"{entry(first)}, tied with " + listed(
            (f"{entry(row)} at {figure(row)}" for row in tied), None
        )
    else:
        assert ranking.verdicts[first.Index] == BEST
        text = entry(first)
    return text, [row for row in rest if row not in tied]


def weakest(ranking):
    """Return the graph on which the first entry is furthest behind the best, with its ratio."""
    first = ranking.rows.index[0]
    worst = ranking.worst_cases().loc[first]
    if worst.worst < TIME_TIE:
        return "never behind"
    bound = "≥" if ranking.cases.timed_out[first].any() else ""
    return f"{bound}{format_ratio(worst.worst)} on {ranking.cases.graphs.unit[worst.case]}"


def title(ranking):
    return kind_title(ranking.group, ranking.cases).replace("files", "real matrices")


def effects_table(kinds, measure="edge_scans", meanings=False):
    found = effects_by("kind", measure)
    return table(
        *(
            [f"`{key}={str(value).lower()}`", *[meaning] * meanings]
            + [figure(found[kind, key, value]) for kind in kinds]
            for (key, value), meaning in CHOICES.items()
        )
    )


def phases_of(strategy, family):
    """Return the median phases at each number of vertices."""
    runs = select(published("reference").runs, [strategy], [family]).query("status == 'ok'")
    return runs.groupby("vertices").phases.median()


def readme_passages():
    formulations = ranked("reference", FORMULATIONS) | ranked("matrices", FORMULATIONS)
    rows = []
    for ranking in map(formulations.get, KINDS):
        leaders, others = verdict(ranking)
        behind = ", ".join(f"{entry(row)} {figure(row)}" for row in others)
        rows.append([title(ranking), leaders, behind, weakest(ranking)])
    yield "| Graphs | Fastest formulation | The others' times | The first one's worst ratio |"
    yield table(*rows)

    study = ranked("matrices")["file"]
    yield (
        f"Of {len(study.best_starts())} algorithms on the real matrices, the fastest is {verdict(study)[0]}. "
        f"`hk-sentinel` takes {figure(study.rows.loc['hk-sentinel + greedy'])} as long."
    )

    yield effects_table(["random", "adversarial", "file"], meanings=True)
    by_kind, by_family = effects_by("kind"), effects_by("family")
    for kind in ("random", "adversarial"):
        strongest = max(
            (key for key in by_kind if key[0] == kind), key=lambda key: abs(math.log(by_kind[key].ratio))
        )
        assert strongest[1] == "depth"
    yield "On the random and adversarial families, the depth of a phase matters most."
    transposing = [figure(by_kind["dense", *choice]) for choice in (("dfs", "backward"), ("side", "right"))]
    yield "On dense graphs, where few phases remain, the two changes that need a transpose take {} and {}.".format(
        *transposing
    )
    lookahead = max(abs(row.ratio - 1) for key, row in by_family.items() if key[1] == "lookahead")
    fair = [
        f"`{key[0]}`" for key, row in by_family.items() if key[1] == "fairness" and abs(row.ratio - 1) > 0.1
    ]
    yield (
        f"Lookahead moves no family or matrix by more than {math.ceil(100 * lookahead)}%, "
        f"and fairness moves only {listed(fair)} by over 10%."
    )

    honeycomb = phases_of("hk-sentinel", "honeycomb(shortcuts=false)")
    assert honeycomb.tolist() == [math.isqrt(4 * (vertices // 2) + 1) - 1 for vertices in honeycomb.index]
    yield "at most ⌊√(4s+1)⌋ − 1 phases for a matching of s pairs"
    yield "the planar family `honeycomb` reaches that at every size"
    sparse = phases_of("hk-backward", "random(degree=3)")
    yield (
        f"at degree 3 the Russian note's algorithm takes a median of {sparse[10**3]:g} at V = 10³ "
        f"and {sparse[10**6]:g} at V = 10⁶"
    )
    literal = select(published("reference").runs, ["algowiki-literal"]).status
    yield f"missed the maximum on {(literal == 'suboptimal').sum()} of {(literal != 'skipped').sum()} graphs"
    hub = phases_of("algowiki", "hub")
    assert hub.tolist() == [vertices / 4 + 1 for vertices in hub.index]
    yield "takes V/4 + 1 phases on `hub`"


def manual_passages():
    for name in STUDIES:
        runs = published(name).runs
        yield f"| {len(runs):,} | {(runs.status == 'timeout').sum()} |"

    every = ranked("reference")
    rivals = ranked("reference", sorted(set(published("reference").runs.strategy) - {"auto"}))
    rows = []
    for kind in KINDS[:-1]:
        leaders = rivals[kind].leaders or rivals[kind].rows.index[:1]
        named = listed([f"`{name}`" for name in leaders], None)
        rows.append(
            [title(every[kind]), named, figure(every[kind].rows.loc[leaders[0]]), weakest(rivals[kind])]
        )
        assert every[kind].leaders == ["auto"]
    yield table(*rows)

    study, originals = ranked("matrices")["file"], ranked("matrices", shuffles=["none"])["file"]
    worst = study.worst_cases().worst
    yield table(
        *(
            [
                entry(row),
                figure(row) + (", tied" if row.Index in study.leaders else ""),
                figure(originals.rows.loc[row.Index]) + (", tied" if row.Index in originals.leaders else ""),
                ("≥" if row.unanswered else "") + format_ratio(worst[row.Index]),
            ]
            for row in study.best_starts().itertuples()
        )
    )
    starts = ranked("matrices", ["pothen-fan"])["file"].rows
    yield "PF+ takes {} as long from `karp-sipser`, and {} from `min-degree`".format(
        *(figure(starts.loc[f"pothen-fan + {start}"]) for start in ("karp-sipser", "min-degree"))
    )

    yield effects_table(KINDS)
    yield effects_table(KINDS, "seconds")

    fits = exponents(published("reference")).query("measure == 'phases'")
    strategies = ["hk-sentinel", "hk-relaxed", "algowiki", "algowiki-adopt", "pothen-fan"]
    rows = []
    families = "band funnel half honeycomb(shortcuts=false) hub random(degree=3) random(degree=10) staircase two-cores"
    for family in families.split():
        series = select(published("reference").runs, families=[family]).iloc[0]
        own = fits[(fits.generator == series.generator) & (fits.params == series.params)].set_index(
            "strategy"
        )
        cells = ["" if fit.too_wide else f"{fit.exponent:z.2f}" for fit in own.loc[strategies].itertuples()]
        rows.append([f"`{family}`", *cells])
    yield table(*rows)


PAGES = {"README.md": readme_passages, "docs/findings.md": manual_passages}


def one_line(text):
    return " ".join(text.split())


def test_the_readme_has_no_figure_or_winner_but_those_of_the_frames():
    section = (ROOT / "README.md").read_text().partition("\n## Findings\n")[2].partition("\n## ")[0]
    rest = one_line(section)
    for passage in map(one_line, readme_passages()):
        assert passage in rest
        rest = rest.replace(passage, "")
    assert (
        re.findall(r"\d+|fastest|faster|tied|best\b", rest.replace("95% interval", ""), re.IGNORECASE) == []
    )


def test_the_manual_has_the_figures_of_the_frames():
    page = one_line((ROOT / "docs/findings.md").read_text())
    for passage in map(one_line, manual_passages()):
        assert passage in page


@pytest.mark.parametrize("name", STUDIES)
def test_a_published_study_is_whole_and_small_and_has_the_versions_of_the_constraints(name):
    results = published(name)
    assert len(results.runs) == results.provenance["planned_runs"]
    assert results.failures.empty
    assert not results.runs.disturbed.any()
    assert sum(path.stat().st_size for path in results.folder.rglob("*")) <= 10**7
    pinned = dict(re.findall(r"^(\S+)==(\S+)", (ROOT / "constraints.txt").read_text(), re.MULTILINE))
    for invocation in results.provenance["invocations"]:
        used = invocation["machines"][0]["versions"]
        for library in ("numpy", "numba", "llvmlite", "pandas", "scipy"):
            assert pinned[library] == used[library]


def test_the_constraints_pin_every_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pinned = re.findall(r"^(\S+)==", (ROOT / "constraints.txt").read_text(), re.MULTILINE)
    needed = [*project["dependencies"], *project["optional-dependencies"]["peers"]]
    assert {each.partition(">")[0] for each in needed} <= set(pinned)


@pytest.mark.parametrize("name", ["reference", "ablation"])
def test_a_sample_of_the_published_runs_gives_the_same_counts(name):
    results = published(name)
    runs = results.runs.query("status == 'ok' and generator != 'file' and seconds < 0.02")
    has_same_numpy = (
        version("numpy") == results.provenance["invocations"][0]["machines"][0]["versions"]["numpy"]
    )
    n_compared = 0
    for run in runs.sample(100, random_state=0).itertuples():
        graph = generate(run.generator, run.target, run.seed, shuffle=run.shuffle, **json.loads(run.params))
        if has_same_numpy or graph.digest() == run.graph_hash:  # another NumPy may draw other random graphs
            matching = solve(graph, run.strategy, run.start)
            assert (graph.digest(), matching.size) == (run.graph_hash, run.size)
            assert run.strategy == "brute-force" or (matching.phases, matching.edge_scans) == (
                run.phases,
                run.edge_scans,
            )
            n_compared += 1
    assert n_compared >= 10


if __name__ == "__main__":
    for page, passages in PAGES.items():
        print(f"==== {page}")
        for passage in passages():
            print(passage, end="\n\n")
