"""A researcher's own variant: forked, given a parameter, and swept from flags."""

import ast
import json
import runpy
from importlib import import_module

import pytest
from numba.core import event

from matchbench.experiments import crosscheck, exponents, findings, load, sweep
from matchbench.experiments.plugins.fork import write_fork
from matchbench.experiments.sweeps.request import Overrides
from matchbench.generators import InputError, generate, write
from matchbench.variants import solve
from matchbench.variants.libraries import installed_version
from matchbench.variants.registry import STRATEGIES

BUILT_IN = [entry.name for entry in STRATEGIES if STRATEGIES.is_built_in(entry)]
PUBLIC = {"matchbench.generators", "matchbench.variants", "matchbench.variants.toolkit"}


@pytest.mark.parametrize("original", BUILT_IN)
def test_a_fork_imports_public_names_and_counts_as_its_original_does(original, tmp_path, monkeypatch):
    monkeypatch.setattr(STRATEGIES, "_entries", dict(STRATEGIES._entries))
    path = write_fork("fork", original, tmp_path / "fork.py")
    body = ast.parse(path.read_text()).body
    for node in body:
        if isinstance(node, ast.ImportFrom) and (node.level or "matchbench" in node.module):
            assert node.module in PUBLIC
            assert {alias.name for alias in node.names} <= set(import_module(node.module).__all__)
    defined = [node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    defined += [ast.unparse(node.targets[0]) for node in body if isinstance(node, ast.Assign)]
    assert len(defined) == len(set(defined))

    if (library := STRATEGIES[original].requires) and not installed_version(library):
        pytest.skip(f"{library} is not installed")
    monkeypatch.syspath_prepend(tmp_path)
    runpy.run_path(str(path), run_name=f"fork_of_{original}")
    assert (STRATEGIES["fork"].laws, STRATEGIES["fork"].exact) == (
        STRATEGIES[original].laws,
        STRATEGIES[original].exact,
    )
    for family in ("random", "grid", "half"):
        graph = generate(family, 12 if original == "brute-force" else 600)
        fork, built_in = solve(graph, "fork"), solve(graph, original)
        assert (fork.pairs(), fork.phases, fork.edge_scans) == (
            built_in.pairs(),
            built_in.phases,
            built_in.edge_scans,
        )
    with event.install_recorder("numba:compiler_lock") as slow_calls:  # which would cost either its speed
        solve(graph, "fork"), solve(graph, original)
    assert not slow_calls.buffer


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("mine --from kuhn", "already exists"),
        ("kuhn --from kuhn", "is built in"),
        ("other --from russian", "did you mean 'hk-backward' or 'hk-sentinel'"),
        ("a/b", "must be letters and digits"),
    ],
)
def test_new_refuses_and_leaves_the_folder_as_it_was(command, tmp_path, args, cause):
    (tmp_path / "mine.py").write_text("my work")
    run = command("new", *args.split())
    assert (run.returncode, cause in run.stderr) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("mine.py", "my work")]


def test_a_grid_of_parameters_gives_labels_in_the_order_of_their_numbers(spec, tmp_path, no_pictures):
    strategies = [
        {"name": "push-relabel", "params": {"period": [16, 2.0, 1]}},
        "push-relabel(period=2)",
        "pothen-fan",
    ]
    results = sweep(spec(strategies, [{"generator": "grid"}], vertices=[900], seeds=1), tmp_path)
    runs = results.runs
    assert runs.strategy.tolist() == ["pothen-fan", *(f"push-relabel(period={n})" for n in (1, 2, 16))]
    assert json.loads(runs.strategy_params[0]) == {"fairness": True, "lookahead": True}
    graph = generate("grid", 900)
    assert runs.edge_scans.tolist() == [solve(graph, label).edge_scans for label in runs.strategy]
    assert exponents(results).strategy.unique().tolist() == runs.strategy.tolist()
    assert sweep(tmp_path / "spec.toml", tmp_path).runs.equals(runs)


def test_flags_alone_make_a_sweep(command, tmp_path):
    flags = (
        "--strategy pothen-fan --family random --param degree=2,4 --param lookahead=false --vertices 1e2,200"
    )
    assert command("sweep", *flags.split(), "--seeds", 1, "--repeats", 1, "--memory").returncode == 0
    runs = load(tmp_path / "results/sweep").wide()
    assert runs[["degree", "vertices"]].to_numpy().tolist() == [[2, 100], [2, 200], [4, 100], [4, 200]]
    assert set(runs.strategy) == {"pothen-fan(lookahead=false)"}
    assert runs.peak_bytes.min() > 0


def test_a_folder_adds_its_graphs_plain_and_shuffled_and_names_what_it_passes_over(command, tmp_path):
    (tmp_path / "d[1]").mkdir()
    write(generate("chain", 6), tmp_path / "d[1]/g.mtx.gz")
    (tmp_path / "d[1]/README.md").write_text("two words")
    run = command(
        "sweep", "--strategy", "kuhn", "--family", "chain", "--vertices", 4, "--seeds", 1, "--file", "d[1]"
    )
    assert "passing over README.md" in run.stderr
    assert load(tmp_path / "results/sweep").runs[["vertices", "shuffle"]].to_numpy().tolist() == [
        [4, False],
        [6, False],
        [6, True],
    ]


def test_a_flag_replaces_a_key_in_every_table_and_a_family_keeps_its_own():
    table = {"strategies": ["a"], "baseline": "a", "edges": [5]}
    table["graphs"] = [{"generator": "hub", "vertices": [8], "seeds": 2}, {"generator": "chain"}]
    assert Overrides({"seeds": 1}, ["hub", "grid"]).over(table)["graphs"] == [
        {"generator": "hub", "vertices": [8]},
        {"generator": "grid"},
    ]
    assert Overrides({"vertices": [4], "strategies": ["b"]}).over(table) == {
        "strategies": ["b"],
        "vertices": [4],
        "graphs": [{"generator": "hub", "seeds": 2}, {"generator": "chain"}],
    }


def test_a_parameter_of_both_a_strategy_and_a_family_must_name_its_owner(command, plugin, tmp_path):
    plugin("@strategy('mine')\ndef mine(graph, degree=1): return solve(graph, 'kuhn')")
    flags = ["sweep", "--plugin", "mine.py", "--strategy", "mine", "--family", "random", "--vertices", 10]
    assert "write mine.degree or random.degree" in command(*flags, "--param", "degree=2").stderr
    assert command(*flags, "--param", "mine.degree=2").returncode == 0
    runs = load(tmp_path / "results/sweep").wide()
    assert (set(runs.strategy_degree), set(runs.family_degree)) == ({2}, {3})


def test_the_cross_check_takes_a_label_and_its_replay_has_it(plugin, tmp_path):
    path = plugin("""
        @strategy("mine", bounds={"most": (0, 9)})
        def mine(graph, most=9):
            return solve(graph, "kuhn") if graph.n_edges <= most else [-1] * graph.n_left
    """)
    (fault,) = crosscheck(["mine(most=2)"], plugins=[path], seconds=300, out=tmp_path)[0].faults
    assert (fault.graph.n_edges, fault.file.name) == (3, "mine-most=2-wrong-answer.mtx")
    assert "--strategy 'mine(most=2)'" in fault.replay
    with pytest.raises(InputError, match="most must be between 0 and 9"):
        crosscheck(["mine(most=10)"], plugins=[path])


@pytest.mark.parametrize(
    "allocate",
    [
        "np.ones(SIZE, np.uint8)",
        "bytearray(SIZE)",
        "compiled(SIZE)",
        "ctypes.memset(block := libc.malloc(SIZE), 1, SIZE); libc.free(ctypes.c_void_p(block))",
    ],
    ids=["numpy", "python", "numba", "c"],
)
def test_peak_bytes_shows_an_allocation_and_no_timed_run_is_traced(
    spec, plugin, tmp_path, no_pictures, allocate
):
    path = plugin(f"""
        import ctypes, numba, tracemalloc
        SIZE, libc = 16_000_000, ctypes.CDLL(None)
        libc.malloc.restype = ctypes.c_void_p
        compiled = numba.njit(lambda size: np.ones(size, np.uint8)[-1])

        @strategy("mine")
        def mine(graph, weighed=[]):
            weighed += [1] * tracemalloc.is_tracing()
            {allocate}
            return Matching(graph, solve(graph, "kuhn").left_to_right, metrics={{"weighed": len(weighed)}})
    """)
    runs = sweep(spec(["mine"], memory=True), tmp_path / "out", plugins=[path]).wide()
    assert runs.peak_bytes.tolist() == pytest.approx([16e6] * 2, rel=0.1)
    assert runs.metric_weighed.tolist() == [0, 0]


def test_edmonds_karp_needs_more_memory_than_kuhn(spec, tmp_path, no_pictures):
    def verdict(results):
        return findings(results).query("statement.str.contains('more memory')").verdict.item()

    keys = spec(
        ["edmonds-karp", "kuhn"], [{"generator": "random"}, {"generator": "hub"}], vertices=[100, 400]
    )
    assert verdict(sweep(keys, tmp_path)) == "not tested"
    runs = sweep(keys | {"memory": True}, tmp_path).runs
    assert verdict(runs) == "held"
    assert verdict(runs.assign(peak_bytes=1)) == "broken"


def test_solve_gives_the_counts_and_json_for_a_short_answer(command, tmp_path):
    write(generate("hub", 12), tmp_path / "hub.mtx")
    assert (
        "Search: push-relabel(period=2), 1 phase,"
        in command("solve", "hub.mtx", "--strategy", "push-relabel", "--param", "period=2").stdout
    )
    run = command("solve", "hub.mtx", "--strategy", "algowiki-literal", "--json")
    answer = json.loads(run.stdout)
    assert (run.returncode, answer["maximum"], answer["size"], len(answer["pairs"])) == (1, False, 4, 4)
    left, right = answer["augmenting_path"][:2]
    assert f"missed: left {left} - right {right}" in run.stderr
