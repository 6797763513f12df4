import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matchbench.generators import Graph, InputError, generate
from matchbench.variants import InvalidMatchingError, Matching, solve, verify
from matchbench.variants.labels import make_label, split_label

GRAPH = generate("grid", 2500)
VALUES = st.one_of(
    st.booleans(), st.integers(), st.floats(-1e9, 1e9), st.text(), st.none(), st.lists(st.integers())
)


@settings(derandomize=True, database=None, deadline=None)
@given(st.dictionaries(st.sampled_from(["a", "slack", "k_2"]), VALUES))
def test_a_label_reads_back_as_its_arguments(arguments):
    assert split_label(make_label("my-hk", arguments)) == ("my-hk", arguments)


def test_every_spelling_of_an_argument_has_one_label():
    spellings = ["m(b=true, a=2, c=x)", "m( a = 2.0,c='x',b=True, )", 'm(c="x",a=2e0,b=true)']
    assert {make_label(*split_label(each)) for each in spellings} == {"m(a=2, b=true, c=x)"}


@pytest.mark.parametrize(
    ("label", "default", "other"),
    [
        ("push-relabel", {"period": 0.5}, {"period": 4}),
        ("pothen-fan", {"fairness": True}, {"fairness": False}),
        ("pothen-fan", {"lookahead": True}, {"lookahead": False}),
    ],
)
def test_a_parameter_changes_the_work_and_not_the_size(label, default, other):
    plain, changed = solve(GRAPH, label), solve(GRAPH, label, **other)
    assert solve(GRAPH, label, **default).edge_scans == plain.edge_scans != changed.edge_scans
    assert solve(GRAPH, make_label(label, other)).edge_scans == changed.edge_scans
    assert verify(GRAPH, changed).size == plain.size


@pytest.mark.parametrize(
    ("label", "params", "cause"),
    [
        ("push-relabel(perod=1)", {}, "did you mean 'period'"),
        ("push-relabel", {"period": -1}, "period must be between 0 and"),
        ("push-relabel(period=1)", {"period": 2}, "given twice"),
        ("push-relabel(period=1,2)", {}, "one value for each key"),
        ("push-relabel(period=1", {}, "cannot read the strategy"),
        ("pothen-fan(fairness=1)", {}, "true or false"),
        ("dinic", {"slack": 1}, "there are none"),
        ("kuhn(marks=none)", {}, "marks must be one of stamps, clear, prune, not 'none'"),
        ("hk-custom", {"depth": 3}, "depth must be one of nearest, whole, any, not 3"),
        (
            "hk",
            {},
            "did you mean 'hk-backward', 'hk-custom', 'hk-duff-wiberg', 'hk-oriented', 'hk-relaxed' or 'hk-sentinel'",
        ),
        (
            "Hopcroft–Karp",
            {},
            "did you mean 'hk-backward', 'hk-custom', 'hk-duff-wiberg', 'hk-oriented', 'hk-relaxed' or 'hk-sentinel'",
        ),
        ("hopcraft_karp", {}, "did you mean 'hk-backward', "),
        ("japanese", {}, r"did you mean 'hk-oriented'\?"),
        ("blossom", {}, r"'blossom' \(known"),
    ],
)
def test_a_wrong_strategy_or_argument_is_explained(label, params, cause):
    with pytest.raises(InputError, match=cause):
        solve(GRAPH, label, **params)


def test_another_librarys_graph_gets_the_call_that_converts_it():
    with pytest.raises(InputError, match=r"not networkx's Graph; make one with Graph\.from_networkx"):
        solve(networkx.path_graph(2))
    with pytest.raises(InputError, match=r"Graph\.from_scipy"):
        verify(GRAPH.to_scipy(), [])


@pytest.mark.parametrize("metrics", [{"a": "many"}, {1: 2}, {"a": [1]}, [("a", 1)]])
def test_a_metric_is_a_name_and_a_number(metrics):
    with pytest.raises(TypeError, match="number"):
        Matching(generate("chain", 2), [0], metrics=metrics)


def test_a_message_numbers_a_vertex_as_its_label_does():
    graph = Graph.from_edges([0], [0], left_labels=range(1, 2), right_labels=range(1, 2))
    with pytest.raises(InvalidMatchingError, match="the entry of left 1 in left_to_right is 4"):
        Matching(graph, [4])
