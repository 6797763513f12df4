import shlex
import sys
from itertools import islice

import numpy as np
import pytest

from matchbench.experiments import assert_correct, crosscheck
from matchbench.experiments.checking import subject_check, time_limits
from matchbench.experiments.checking.cases import random_case, up_to_3x3, up_to_4x4
from matchbench.experiments.plugins.fork import write_fork
from matchbench.experiments.workers.process import OutOfTimeError
from matchbench.generators import Graph, InputError, read
from matchbench.variants import solve
from matchbench.variants.registry import STRATEGIES

AMPLE = 300  # seconds; a check ends at its first fault

KUHN = """
def kuhn(graph, forget_dead_ends=False):
    rows = [row.tolist() for row in np.split(graph.indices, graph.indptr[1:-1])]
    left, right = [-1] * graph.n_left, [-1] * graph.n_right

    def augment(u, seen):
        for v in rows[u]:
            if v not in seen:
                seen.add(v)
                if right[v] < 0 or augment(right[v], seen):
                    left[u], right[v] = v, u
                    return True
                if forget_dead_ends:
                    seen.remove(v)
        return False

    for u in range(graph.n_left):
        augment(u, set())
    return left
"""

FAULTS = {
    "stops early": (
        "from matchbench.variants.starts.greedy import greedy; return greedy(graph)",
        "wrong answer",
        "missed",
        3,
    ),
    "non-edge": (
        "return [u if u < graph.n_right else -1 for u in range(graph.n_left)]",
        "wrong answer",
        "not an edge",
        0,
    ),
    "shared mate": (
        "return [graph.indices[a] if a < b else -1 for a, b in zip(graph.indptr, graph.indptr[1:])]",
        "wrong answer",
        "both paired",
        2,
    ),
    "nonsense": ("return 'many'", "wrong answer", "not str", 0),
    "raises": ("return kuhn(graph) if graph.n_edges < 7 else 1 / 0", "crash", "ZeroDivisionError", 7),
    "segfault": ("import ctypes; return ctypes.string_at(0)", "crash", "SIGSEGV", 0),
    "exits": ("os._exit(3)", "crash", "exited with code 3", 0),
    "recursion": ("return kuhn(graph)", "crash", "stack overflow", None),
    "narrow integers": (
        "return solve(graph, 'kuhn').left_to_right.astype(np.int8)",
        "wrong answer",
        "is -128",
        1,
    ),
    "writes to the graph": (
        "graph.indices.base.flags.writeable = True; graph.indices.base[:] = 0; return solve(graph, 'kuhn')",
        "wrong answer",
        "changed the graph",
        1,
    ),
}


LAWS = [
    ("strict=True", "edmonds-karp", "rising-lengths"),
    ("shortest_paths=True", "kuhn", "length-bound"),
    ("scan_factor=1", "dinic", "linear-phases"),
    ("agrees_with='kuhn'", "hk-sentinel", "agreement"),
]
OTHERS = """
@strategy("lazy", exact=False)
def lazy(graph):
    assert graph.n_edges < 9
    return [-1] * graph.n_left

@strategy("stale", returns="both")
def stale(graph):
    matching = solve(graph, "kuhn")
    return matching.left_to_right, solve(graph, "kuhn", start="greedy").right_to_left

@strategy("needs-a-vertex", returns="size")
def needs_a_vertex(graph):
    return solve(graph, "kuhn").size + 0 // min(graph.shape)
"""


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    """Check all the faulty plug-ins in one call, so that they share the workers."""
    folder = tmp_path_factory.mktemp("faults")
    source = (
        "import os\nimport numpy as np\nfrom matchbench.variants import Laws, solve, strategy\n"
        + KUHN
        + OTHERS
    )
    bodies = {f"'{name.replace(' ', '-')}'": body for name, (body, *_) in FAULTS.items()}
    bodies |= {
        f"'{law}', laws=Laws({laws})": f"return solve(graph, '{engine}')" for laws, engine, law in LAWS
    }
    for number, (declaration, body) in enumerate(bodies.items()):
        source += f"\n@strategy({declaration})\ndef mine{number}(graph):\n    {body}\n"
    (folder / "mine.py").write_text(source)
    return {each.name: each for each in crosscheck(plugins=[folder / "mine.py"], seconds=AMPLE, out=folder)}


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_caught_and_told_apart(verdicts, name):
    _, kind, detail, edges = FAULTS[name]
    verdict = verdicts[name.replace(" ", "-")]
    (fault,) = verdict.faults
    assert (verdict.failed, fault.kind) == (True, kind)
    assert detail in fault.detail
    assert repr(verdict).startswith(f"{verdict.name}: FAILED: {kind}\n  {kind} from ")
    assert read(fault.file) == fault.graph
    assert not fault.explain  # plain Python has no steps
    assert edges in (None, fault.graph.n_edges)
    if kind != "wrong answer" and "exited" not in detail:
        assert "mine.py" in fault.traceback


def test_an_exponential_search_is_a_blow_up_on_the_first_hard_graph(plugin, tmp_path, no_shrinking):
    path = plugin(f"{KUHN}\n@strategy('mine')\ndef mine(graph): return kuhn(graph, forget_dead_ends=True)")
    (verdict,) = crosscheck(plugins=[path], seconds=None, out=tmp_path)
    (fault,) = verdict.faults
    assert (verdict.failed, verdict.graphs, fault.kind, fault.origin) == (True, 2, "blow-up", "ladder")
    assert "no answer within" in fault.detail
    assert repr(verdict).startswith("mine: FAILED: blow-up\n  blow-up from ")
    assert read(fault.file) == fault.graph
    assert not fault.explain
    assert "mine.py" in fault.traceback


def test_a_hang_is_shrunk_if_a_smaller_graph_hangs_too(plugin, monkeypatch):
    monkeypatch.setattr(time_limits, "BASE_SECONDS", 0.5)
    path = plugin("""
        @strategy("mine")
        def mine(graph):
            while graph.n_edges not in (0, 7):
                pass
            return solve(graph, "kuhn")
    """)
    (fault,) = crosscheck(plugins=[path], seconds=None)[0].faults
    assert (fault.kind, fault.graph.shape, fault.minimal) == ("blow-up", (1, 1), True)


def test_mate_arrays_that_disagree_are_a_wrong_answer(verdicts):
    (fault,) = verdicts["stale"].faults
    assert (fault.kind, fault.minimal, fault.hints) == ("wrong answer", True, [])
    assert "the two mate arrays disagree" in fault.detail


def test_a_limit_is_suggested_only_where_it_helps(verdicts):
    hinted = {
        name: verdict.faults[-1].hints for name, verdict in verdicts.items() if verdict.faults[-1].hints
    }
    assert list(hinted) == ["needs-a-vertex", "recursion"]
    assert "say --limit max_side=500," in hinted["recursion"][0]
    assert "say --limit min_side=1" in hinted["needs-a-vertex"][0]


@pytest.mark.parametrize("law", [law for *_, law in LAWS])
def test_a_false_declaration_is_a_broken_law(verdicts, law):
    (fault,) = verdicts[law].faults
    assert fault.kind == "broken law"
    assert law in fault.detail


def test_a_matcher_that_stops_after_root_v_plus_2_rounds_does_not_pass(tmp_path, no_shrinking):
    path = write_fork("hasty", "hk-relaxed", tmp_path / "hasty.py")
    path.write_text(
        path.read_text().replace("while True:", "for _ in range(int(graph.n_vertices**0.5) + 2):")
        + "    return search.result()\n"
    )
    (verdict,) = crosscheck(plugins=[path], seconds=AMPLE)
    assert (verdict.failed, verdict.complete) == (True, False)
    assert verdict.faults[0].origin == "honeycomb(shortcuts=true)"


def test_the_literal_algowiki_fails_on_a_minimal_graph_that_replays(command, tmp_path):
    run = command("crosscheck", "--strategy", "algowiki-literal", "--seconds", AMPLE, "--out", "found")
    assert run.returncode == 1
    graph = read(tmp_path / "found/algowiki-literal-wrong-answer.mtx")
    assert graph.n_edges <= 12
    for edge in range(graph.n_edges):
        less = Graph.from_edges(*(np.delete(ends, edge) for ends in graph.edges()), graph.shape)
        assert solve(less, "algowiki-literal").size == solve(less).size

    explained = command(*shlex.split(run.stdout.partition("see it: matchbench")[2].partition("\n")[0]))
    assert "dropped" in explained.stdout

    replay = command(*shlex.split(run.stdout.partition("replay: matchbench")[2]))
    assert replay.returncode == 1
    assert replay.stderr.partition("was missed")[2].strip() in run.stdout


def test_an_inexact_strategy_may_fall_short_but_not_crash(verdicts):
    verdict = verdicts["lazy"]
    assert [(fault.kind, fault.tolerated) for fault in verdict.faults] == [
        ("wrong answer", True),
        ("crash", False),
    ]


def test_a_plug_in_family_is_used_and_a_broken_one_is_reported(plugin, no_shrinking):
    path = plugin("""
        @generator("broken")
        def broken(vertices, rng):
            raise KeyError("no such graph")

        @generator("wide")
        def wide(vertices):
            return Graph.from_edges([0], [776])

        @strategy("mine")
        def mine(graph):
            return [-1] if graph.shape == (1, 777) else solve(graph, "kuhn")
    """)
    mine, broken = crosscheck(plugins=[path], seconds=AMPLE)
    assert mine.faults[0].origin == "wide"
    assert (broken.name, broken.failed) == ("broken", True)
    assert "no such graph" in broken.faults[0].traceback


def test_slowness_on_large_graphs_is_no_fault(plugin, monkeypatch):
    monkeypatch.setattr(subject_check, "SEARCH_SIZES", (1500,))
    monkeypatch.setattr(subject_check, "FORMS", ("plain",))
    monkeypatch.setattr(subject_check, "SEARCH_RANDOM", 0)
    monkeypatch.setattr(subject_check, "up_to_4x4", lambda seed: [])
    path = plugin("""
        @strategy("slow")
        def slow(graph):
            while graph.n_edges == 750 * 750:
                pass
            return solve(graph, "hk-sentinel")
    """)
    (verdict,) = crosscheck(plugins=[path], seconds=AMPLE)
    assert (verdict.complete, verdict.faults) == (True, [])
    assert "complete at V = 1,500" in verdict.slow_on


@pytest.mark.parametrize(("limits", "claimed"), [({"max_side": 4}, True), ({"max_side": 3}, False)])
def test_every_4x4_is_claimed_only_if_the_limits_allow_them(monkeypatch, limits, claimed):
    monkeypatch.setattr(subject_check, "SEARCH_RANDOM", 0)
    monkeypatch.setattr(subject_check, "up_to_4x4", lambda seed: islice(up_to_4x4(seed), 20))
    (verdict,) = crosscheck(["kuhn"], limits=limits, seconds=AMPLE)
    assert (verdict.complete, "every 4×4" in verdict.headline) == (True, claimed)


def test_without_seconds_the_pass_outlasts_the_time_and_reports_what_it_covered(command, plugin, monkeypatch):
    monkeypatch.setattr(sys.modules[crosscheck.__module__], "DEFAULT_SECONDS", 0.01)
    monkeypatch.setattr(time_limits, "LARGE_SECONDS", 1)
    path = plugin("""
        @strategy("mine", returns="size", limits={"square": True})
        def mine(graph):
            assert 0 < graph.n_left == graph.n_right <= 400
            while graph.n_edges == 109 * 110 // 2:
                pass
            return solve(graph, "hk-sentinel").size
    """)
    limited = ["--limit", "min_side=1", "--limit", "max_side=400", "--limit", "max_edges=6000"]
    run = command("crosscheck", "--plugin", path, *limited, "--allow-slow")
    assert run.returncode == 0
    headline, slow, coverage = run.stdout.splitlines()
    assert headline.startswith("mine  passed")
    assert "slow on half, at the limits" in slow
    assert "no answer within 1 s" in slow
    assert "up to 400 vertices a side and 6,000 edges" in coverage
    assert "Not covered: graphs outside the limits; the pairs, as it gives only the size; 1 large" in coverage


def test_an_incomplete_pass_says_so_in_its_last_line(command, monkeypatch):
    def two_steps(self):
        yield from self.check_first_case()
        raise OutOfTimeError

    monkeypatch.setattr(subject_check.SubjectCheck, "run_pass", two_steps)
    run = command("crosscheck", "--strategy", "kuhn", "--seconds", AMPLE)
    assert run.returncode == 0
    assert run.stdout.splitlines()[-1].startswith("NOT PASSED: kuhn did not complete the pass")


def first_neighbours(rows):
    return {row[0]: u for u, row in rows.items() if row}


def swapped(mates, graph):
    return [(u, v) for v, u in mates.items()]


def test_assert_correct_shows_the_shrunk_graph_and_registers_nothing():
    before = [entry.name for entry in STRATEGIES]
    with pytest.raises(
        AssertionError, match=r"first_neighbours: wrong answer.*\n.*2 right vertices, 3 edges\n"
    ):
        assert_correct(first_neighbours, prepare=Graph.to_dict, convert=swapped, returns="pairs")
    assert [entry.name for entry in STRATEGIES] == before


@pytest.mark.parametrize(
    ("subject", "declarations", "cause"),
    [
        (len, {"return": "size"}, "did you mean 'returns'"),
        ("kuhn", {"returns": "size"}, "unknown declaration 'returns'"),
        ("kuhn", {"limits": {"max_sid": 1}}, "did you mean 'max_side'"),
        (3, {}, "a function, a name or a Program"),
    ],
)
def test_assert_correct_refuses_a_wrong_declaration(subject, declarations, cause):
    with pytest.raises(InputError, match=cause):
        assert_correct(subject, **declarations)


def test_a_file_that_registers_nothing_is_refused(plugin):
    with pytest.raises(InputError, match="registers nothing"):
        crosscheck(plugins=[plugin("")])


def test_a_check_with_no_time_does_not_pass(command):
    run = command("crosscheck", "--seconds", 0.01)
    assert run.returncode == 2
    assert "nothing was checked" in run.stderr


def test_the_cases_have_every_tiny_graph_and_many_shapes():
    assert len({case.graph for case in up_to_3x3()}) == sum(2 ** (a * b) for a in range(4) for b in range(4))
    graphs = [random_case(0, number).graph for number in range(300)]
    assert any(0 in graph.shape for graph in graphs)
    assert any(graph.n_left > 10 * graph.n_right > 0 for graph in graphs)
    assert any(graph.n_edges and 0 in np.diff(graph.indptr) for graph in graphs)
