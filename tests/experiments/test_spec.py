import pytest

from matchbench.experiments import Spec, sweep
from matchbench.experiments.sweeps.plan import make_plan
from matchbench.experiments.sweeps.reading import read_table
from matchbench.experiments.sweeps.request import Overrides, make_request
from matchbench.experiments.workers.session import Session
from matchbench.generators import InputError

GOOD = 'strategies = ["kuhn"]\nvertices = [10]\n[[graphs]]\ngenerator = "random"\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GOOD.replace("strategies", "stratgies"), "unknown key 'stratgies'; did you mean 'strategies'"),
        (
            GOOD.replace("generator", "generater"),
            r"graphs\[1\]: unknown key 'generater'; did you mean 'generator'",
        ),
        (GOOD.replace("kuhn", "khun"), "strategies: unknown strategy 'khun'; did you mean 'kuhn'"),
        (GOOD.replace("random", "randm"), r"graphs\[1\]: generator: .* did you mean 'random'"),
        (GOOD + "params = { degre = 2 }", "params: .* did you mean 'degree'"),
        (GOOD + "params = { degree = [2, -1] }", "degree must be at least 0"),
        (GOOD + "params = { degree = [] }", "empty list"),
        (GOOD + "timeout = 3", "belongs at the top"),
        (GOOD + 'file = "a.mtx"', "either `generator` or `file`"),
        (GOOD.replace('generator = "random"', 'file = "s.tml"'), "nothing matches .* did you mean 's.toml'"),
        (GOOD.replace('generator = "random"', 'file = "."'), "no file in .* has the suffix of a graph"),
        ('starts = ["gredy"]\n' + GOOD, "starts: .* did you mean 'greedy'"),
        (GOOD.replace("[10]", "[1e30]"), r"vertices\[1\]: should be less than"),
        ("seeds = 0\n" + GOOD, "seeds: should be greater than or equal to 1"),
        ("repeats = true\n" + GOOD, "repeats: should be a valid integer"),
        ("timeout = nan\n" + GOOD, "timeout: should be a finite number"),
        ('plugins = ["gone.py"]\n' + GOOD, "cannot read the plug-in"),
        (GOOD.replace("vertices = [10]\n", ""), "has no sizes"),
        (GOOD.replace("[10]", "[10"), "line 3"),
        ('strategies = ["kuhn"]', "`graphs` is missing"),
        (GOOD.replace("generator", "family"), "unknown key 'family'; did you mean 'generator'"),
        ('family = "hub"\n' + GOOD, r"belongs in a \[\[graphs\]\] table; did you mean 'generator'"),
        (
            GOOD.replace('"kuhn"', '{ name = "push-relabel", params = { period = [1, -1] } }'),
            "period must be",
        ),
        (GOOD.replace('"kuhn"', '{ name = "push-relabel", period = 1 }'), "params = { period"),
        ('baseline = "push-relabel"\n' + GOOD.replace("kuhn", "push-relabel(period=1)"), "baseline: unknown"),
        ("seeds = 1000000000\n" + GOOD, "1,000,000,000 runs, past the limit of 2,000,000"),
    ],
)
def test_a_mistake_is_reported_before_any_work(tmp_path, text, cause):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(InputError, match=cause) as error:
        sweep(tmp_path / "s.toml", tmp_path / "out")
    assert "mistakes" not in str(error.value)
    assert not (tmp_path / "out").exists()


def test_an_unknown_preset_gets_the_nearest():
    with pytest.raises(InputError, match="did you mean 'quick'"):
        sweep("quik")
    with pytest.raises(InputError, match="sweep --family random"):
        sweep("random")


def test_mistakes_of_every_kind_are_reported_together(tmp_path):
    text = (
        GOOD.replace('"kuhn"', '"khun", "dinc"')
        + 'seeds = 0\nparams = { degre = 1, ratio = -1 }\n[[graphs]]\nfamily = "hub"'
    )
    (tmp_path / "s.toml").write_text(f'repeat = 2\n{text}\n[[graphs]]\nfile = "gone.mtx"')
    with pytest.raises(InputError) as error:
        sweep(tmp_path / "s.toml", tmp_path / "out")
    heading, *lines = str(error.value).splitlines()
    assert heading.endswith("s.toml: 8 mistakes:")
    for clue in (
        "'khun'",
        "'dinc'",
        "'repeat'",
        "[1].seeds",
        "'degre'",
        "ratio must",
        "'family'",
        "[3]: file",
    ):
        assert sum(clue in line for line in lines) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_sweep_file_from_a_windows_editor_is_read(tmp_path, encoding):
    (tmp_path / "s.toml").write_bytes(GOOD.replace("[10]", "[1e3]").replace("\n", "\r\n").encode(encoding))
    assert Spec(**read_table(tmp_path / "s.toml")).vertices == [1000]


@pytest.mark.parametrize("preset", ["speed", "reference"])
def test_a_large_preset_covers_every_family(preset):
    with Session() as session:
        plan, catalogue = (
            make_plan(make_request(preset, None, (), None, Overrides()), session),
            session.catalogue,
        )
    assert {graph.generator for graph in plan.graphs} == set(catalogue.families)
    if preset == "reference":
        assert {each.name for each in plan.strategies} == {
            each.name for each in catalogue.strategies.values() if each.is_ours
        }


def test_a_spec_and_its_results_have_short_readable_forms(spec, tmp_path, no_pictures):
    made = Spec(**spec())
    assert eval(repr(made)) == made
    assert "None" not in repr(made)
    assert repr(sweep(made, tmp_path)).splitlines()[1:] == [
        "  strategies: kuhn",
        "  graphs:     chain; V = 10 to 40",
        "  runs:       2 ok; 0 failures",
    ]


def test_a_sweep_file_keeps_and_drops_columns_and_resumes_from_its_results(tmp_path):
    (tmp_path / "t.csv").write_text(",oven,till,van,Total\nida,1,1,1,3\njoe,0,1,0,1\n")
    graphs = 'file = "t.csv"\nkeep = "Total"\ndrop = ["oven", "van"]'
    (tmp_path / "s.toml").write_text(GOOD.replace('generator = "random"', graphs))
    results = sweep(tmp_path / "s.toml", tmp_path / "out")
    assert results.wide()[["vertices", "edges"]].to_numpy().tolist() == [[4, 4]]
    assert sweep(tmp_path / "out/spec.toml", tmp_path / "out").runs.equals(results.runs)


def test_a_folder_in_a_sweep_file_stands_for_its_graph_files(tmp_path):
    (folder := tmp_path / "d[1]").mkdir()
    (folder / "a.csv").write_text("left,right\nida,oven\n")
    (folder / "b.in").write_text("2 2 2\n0 0\n1 1\n")
    (folder / "index.csv").write_text("file,size\na.csv,1\n")
    (tmp_path / "s.toml").write_text(GOOD.replace('generator = "random"', 'file = "d[1]"'))
    with Session() as session:
        plan = make_plan(make_request(tmp_path / "s.toml", None, (), None, Overrides()), session)
    assert [graph.params for graph in plan.graphs] == ['{"file":"d[1]/a.csv"}', '{"file":"d[1]/b.in"}']
    assert plan.notes == (f"{folder}: passing over index.csv; a pattern can name any file",)
