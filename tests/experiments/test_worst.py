"""`matchbench worst`, always under a number of evaluations, so that no test depends on the machine's speed."""

import csv
import shlex
import signal
import subprocess
import sys
from math import isnan, sqrt
from random import Random

import pytest

from matchbench.experiments import Program, load, worst_case
from matchbench.experiments.workers.outcome import Outcome
from matchbench.experiments.worst.candidates import Pattern, block_graph
from matchbench.experiments.worst.findings import Finding, Point
from matchbench.experiments.worst.runner import Budget
from matchbench.experiments.worst.scaling import MAX_EDGES, Scaling
from matchbench.generators import Graph, InputError, generate, read
from matchbench.variants import solve

# Plain Python. All the searches of a phase share their marks, so one that wanders shuts the others out.
SHARED_MARKS = """
@strategy("shared-marks")
def shared_marks(graph):
    rows = [row.tolist() for row in np.split(graph.indices, graph.indptr[1:-1])]
    left, right, gains = [-1] * graph.n_left, [-1] * graph.n_right, []

    def augment(root, parent):
        stack = [root]
        while stack:
            u = stack.pop()
            for v in rows[u]:
                if v not in parent:
                    parent[v] = u
                    if right[v] < 0:
                        while v >= 0:
                            u = right[v] = parent[v]
                            left[u], v = v, left[u]
                        return 1
                    stack.append(right[v])
        return 0

    while True:
        parent = {}
        if not (gain := sum(augment(u, parent) for u in range(graph.n_left) if left[u] < 0)):
            return Matching(graph, left, Trace([0] * len(gains), gains, [0] * len(gains)))
        gains.append(gain)
"""

# Each goes wrong at V = 10 alone, which only the annealing of single edges reaches.
FAULTS = {
    "return [-1] * graph.n_left": "wrong answer",
    "1 / 0": "crash",
    "raise InputError('no')": "crash",
    "os._exit(3)": "crash",
    "while True: pass": "blow-up",
}


def of_kind(found, kind):
    return next(finding for finding in found.findings if finding.kind == kind)


def test_each_letter_of_a_template_is_its_block():
    blocks = block_graph(("IS.", "LU#", "..."), 2).to_scipy().toarray()
    assert blocks[:4].tolist() == [
        [1, 0, 0, 1, 0, 0],
        [0, 1, 0, 0, 0, 0],
        [1, 0, 1, 1, 1, 1],
        [1, 1, 0, 1, 1, 1],
    ]
    assert blocks.shape == (6, 6)


def test_the_moves_reach_every_graph_of_a_shape_and_no_other():
    rng, pattern, seen = Random(0), Pattern(2, 3), set()
    for _ in range(5_000):
        seen.add((pattern := pattern.neighbour(rng)).graph())
    assert len(seen) == 2**6
    assert {graph.shape for graph in seen} == {(2, 3)}


@pytest.mark.parametrize(("shape", "padded"), [((2, 2), (5, 4)), ((1, 7), (2, 7)), ((7, 2), (7, 2))])
def test_padding_keeps_the_edges(shape, padded):
    ends = [0, shape[0] - 1], [shape[1] - 1, 0]
    assert Pattern.padded(Graph.from_edges(*ends, shape), 9).graph() == Graph.from_edges(*ends, padded)


def test_a_cost_that_grows_outranks_a_higher_one_that_does_not():
    graphs = [generate("chain", vertices) for vertices in (10, 20, 40)]
    flat = Finding("family", "flat", [Point(graph, 100) for graph in graphs])
    rising = Finding("family", "rising", [Point(graph, graph.n_vertices) for graph in graphs])
    assert (flat.exponent, rising.exponent) == (0, 1)
    assert (flat.projected(1000), rising.projected(1000)) == (100, 1000)
    assert isnan(Finding("family", "short", flat.points[:2]).exponent)


@pytest.mark.parametrize("name", ["algowiki", "pothen-fan"])
def test_linear_phases_are_found_from_scratch(name):
    found = worst_case(name, from_scratch=True, evaluations=4_000)
    assert {finding.kind for finding in found.findings} == {"template", "edges"}
    assert found.best.exponent > 0.9
    assert solve(found.best.graph, name).phases == found.best.cost >= 3 * sqrt(found.best.graph.n_vertices)


def test_linear_phases_of_a_plain_python_plugin_are_found(plugin):
    found = worst_case(plugins=[plugin(SHARED_MARKS)], from_scratch=True, evaluations=1_000)
    assert found.strategy == "shared-marks"
    assert found.best.exponent > 0.9
    assert found.best.points[-1].per_root >= 3


def test_the_search_stops_at_the_proven_optimum():
    found = worst_case("hk-sentinel", vertices=12, from_scratch=True, evaluations=10_000)
    graph = of_kind(found, "edges").graph
    assert (graph.n_vertices, solve(graph, "hk-sentinel").phases) == (12, 4)
    assert found.evaluations < 10_000


def test_the_known_families_are_tried_transposed_and_start_the_single_edges():
    found = worst_case("hk-backward", vertices=60, evaluations=300)
    assert found.best.origin.startswith("honeycomb")
    assert found.best.origin.endswith("transposed")
    assert found.best.exponent == pytest.approx(0.5, abs=0.05)
    assert of_kind(found, "edges").cost == 10


def test_one_seed_gives_one_result_and_another_another():
    def result(seed):
        found = worst_case("kuhn", measure="edge_scans", from_scratch=True, evaluations=500, seed=seed)
        assert found.evaluations == 500
        return [(finding.origin, finding.points) for finding in found.findings]

    assert result(1) == result(1) != result(2)


@pytest.mark.parametrize(
    ("costs", "ending"),
    [([10, 20, 40, 80], "growing as V^1.00"), ([10, 90, 12, 80], "give an exponent"), ([10, 20], "V = 20")],
)
def test_an_exponent_is_printed_only_if_its_interval_is_narrow(costs, ending):
    points = [Point(generate("chain", 10 * 2**step), cost) for step, cost in enumerate(costs)]
    assert Finding("family", "chain", points).summary("phases").endswith(ending)


def test_what_is_printed_and_saved_is_true_and_the_family_can_be_swept(command, tmp_path):
    run = command("worst", "--strategy", "pothen-fan(fairness=false)", "--from-scratch", "--evaluations", 400)
    assert run.returncode == 0, run.stderr
    assert "sharp bound" in run.stdout
    assert "growing as V^" in run.stdout
    assert "60%" in run.stderr
    stem = tmp_path / "results/worst/pothen-fan-fairness=false-phases"
    rows = list(csv.DictReader(stem.with_suffix(".csv").read_text().splitlines()))
    for kind, ending in (("template", "template"), ("edges", "edges-24")):
        graph, row = read(f"{stem}-{ending}.mtx"), [row for row in rows if row["kind"] == kind][-1]
        assert graph.digest() == row["graph_hash"]
        assert solve(graph, "pothen-fan", fairness=False).phases == int(row["cost"])
    assert stem.with_suffix(".png").read_bytes().startswith(b"\x89PNG")

    words = shlex.split(run.stdout.partition("family: ")[2])
    assert command(*words[1:-1], rows[0]["vertices"], "--out", "swept").returncode == 0
    assert set(load(tmp_path / "swept").runs.graph_hash) == {rows[0]["graph_hash"]}


@pytest.mark.parametrize(("line", "kind"), FAULTS.items())
def test_a_fault_inside_a_chain_is_traced_to_its_graph(plugin, tmp_path, line, kind):
    path = plugin(f"""
        from matchbench.generators import InputError

        @strategy("mine")
        def mine(graph):
            if graph.n_vertices == 10 and solve(graph).size == 4 and graph.n_edges % 2:
                {line}
            return solve(graph, "hk-relaxed")
    """)
    found = worst_case(plugins=[path], vertices=10, from_scratch=True, evaluations=2_000, out=tmp_path)
    assert (found.fault.kind, found.fault.origin) == (kind, "an annealed graph")
    graph = read(found.fault.file)
    assert (graph.n_vertices, solve(graph).size, graph.n_edges % 2) == (10, 4, 1)
    assert found.best.file.exists()


def test_a_wrong_answer_is_shrunk_and_its_line_replays_it(command, plugin):
    path = plugin("""
        @strategy("mine")
        def mine(graph):
            matching = solve(graph, "hk-sentinel")
            return matching if matching.phases < 3 else [-1] * graph.n_left
    """)
    run = command("worst", "--plugin", path, "--evaluations", 100)
    assert run.returncode == 1
    assert "mine: wrong answer" in run.stdout
    assert "shrunk until nothing can go" in run.stdout
    assert command(*shlex.split(run.stdout.partition("replay: ")[2])[1:]).returncode == 1


def test_a_shortfall_of_a_strategy_that_is_declared_inexact_is_no_fault():
    notes = []
    found = worst_case("algowiki-literal", from_scratch=True, evaluations=1_000, on_note=notes.append)
    assert found.fault is None
    assert "declared inexact, and fell short on" in notes[-1]


def test_a_program_that_counts_nothing_is_measured_in_seconds_within_its_limits():
    script = """if True:
        import sys
        _, _, _, *ends = map(int, sys.stdin.read().split())
        rows, mate = {}, {}
        for u, v in zip(ends[::2], ends[1::2]):
            rows.setdefault(u, []).append(v)
        def augment(u, seen):
            for v in rows[u]:
                if v not in seen and not seen.add(v) and (v not in mate or augment(mate[v], seen)):
                    mate[v] = u
                    return True
        print(sum(bool(augment(u, set())) for u in rows))
    """
    program = Program([sys.executable, "-S", "-c", script], name="mine", max_side=60)
    found = worst_case(programs=[program], from_scratch=True, evaluations=10)
    assert (found.measure, found.fault) == ("seconds", None)
    assert all(max(finding.graph.shape) <= 60 and finding.cost > 0 for finding in found.findings)


def test_ctrl_c_keeps_the_best_so_far(program, tmp_path):
    words = [program, "worst", "--strategy", "algowiki", "--from-scratch", "--evaluations", "20000"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A background job would otherwise ignore the signal.
    pipes["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(words, cwd=tmp_path, **pipes) as process:
        next(line for line in process.stderr if "10%" in line)
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate()
    assert (process.returncode, "Traceback" in errors) == (130, False)
    graph = read(tmp_path / "results/worst/algowiki-phases-template.mtx")
    assert solve(graph, "algowiki").phases > sqrt(2 * graph.n_vertices)


def test_a_size_with_few_graphs_ends_when_all_are_seen():
    found = worst_case("algowiki", vertices=2, from_scratch=True, evaluations=1_000)
    assert (of_kind(found, "edges").cost, found.evaluations) == (1, 152)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"strategy": "hk-sentinal"}, "hk-sentinel"),
        ({"strategy": None}, "name one strategy"),
        ({"programs": [Program([sys.executable], name="mine")]}, "one strategy, and there are 2: kuhn, mine"),
        ({"measure": "scans"}, "edge_scans"),
        ({"strategy": "scipy", "measure": "phases"}, "does not count phases; it can be measured in seconds"),
        ({"seconds": 5, "evaluations": 5}, "not both"),
        ({"seconds": float("nan")}, "positive"),
        ({"evaluations": 0}, "at least 1"),
        ({"vertices": 1}, "at least 2"),
        ({"vertices": 10_000}, "up to 600"),
        ({"seed": -1}, "at least 0"),
        ({"out": f"{__file__}/below"}, "is a file"),
    ],
)
def test_bad_input_is_refused_by_its_cause(arguments, says):
    with pytest.raises(InputError, match=says):
        worst_case(**{"strategy": "kuhn"} | arguments)


def test_a_family_that_is_declined_at_every_size_is_not_built_past_the_limit():
    class Declines:
        def run(self, *_):
            return Outcome("skipped", "too large")

    def build(vertices):
        assert vertices**2 / 4 <= MAX_EDGES
        return generate("complete", vertices)

    scaling = Scaling(Finding("family", "complete"), build, Declines(), "phases")
    scaling.grow(Budget(evaluations=10**9), share=1)
    assert scaling.finding.points == []


def test_loading_and_a_first_run_do_not_use_up_the_budget(plugin):
    path = plugin("""
        import functools, time
        time.sleep(0.5)

        @strategy("mine")
        def mine(graph, wait=functools.cache(time.sleep)):
            wait(0.5)
            return solve(graph, "hk-sentinel")
    """)
    for from_scratch in (False, True):
        assert worst_case(plugins=[path], seconds=0.01, from_scratch=from_scratch).findings
