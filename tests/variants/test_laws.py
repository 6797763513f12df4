import pytest

from matchbench.generators import generate
from matchbench.variants import Laws, Matching, Trace
from matchbench.variants.laws import STATEMENTS, judge

GRAPH = generate("complete", 200)
STRICT, SHORTEST = Laws(strict=True), Laws(shortest_paths=True)


def run(lengths, augmentations, scans=None, mates=range(100)):
    return Matching(GRAPH, mates, Trace(lengths, augmentations, scans or [1] * len(lengths)))


BREACHES = [
    ("rising-lengths", STRICT, run([1, 1], [50, 50]), "phase 2 has length 1, after length 1"),
    ("rising-lengths", STRICT, run([1, 2], [99, 1]), "phase 2 has length 2"),
    ("never-falling-lengths", SHORTEST, run([1, 5, 3], [98, 1, 1]), "phase 3 has length 3, after length 5"),
    (
        "phase-bound",
        STRICT,
        run(range(1, 47, 2), [78] + [1] * 22),
        "23 phases, where s = 100 and V = 200 allow 22",
    ),
    (
        "sharp-bound",
        Laws(sharp_bound=True),
        run([1] * 20, [81] + [1] * 19),
        "20 phases, where s = 100 allows 19",
    ),
    ("distinct-lengths", SHORTEST, run(range(1, 47, 2), [78] + [1] * 22), "23 distinct lengths"),
    ("length-bound", STRICT, run([1, 5], [50, 50]), "from 50 of 100 pairs and has length 5, above 3"),
    ("length-bound", STRICT, run([1], [101]), "do not fit"),
    ("size-bound", STRICT, run([1, 3, 5], [50, 16, 34]), "phase 2 ends with 66 of 100 pairs, less than 2/3"),
    ("linear-phases", Laws(scan_factor=2), run([1], [100], [20_401]), "phase 1 scans 20401 entries"),
    ("rising-lengths", STRICT, Matching(GRAPH, range(100)), "no trace"),
]


@pytest.mark.parametrize(("law", "laws", "matching", "breach"), BREACHES)
def test_a_breach_is_reported_with_its_numbers(law, laws, matching, breach):
    assert breach in judge(laws, matching)[law]


@pytest.mark.parametrize(
    ("twin", "breach"),
    [
        (
            run([1], [100], mates=range(99, -1, -1)),
            "left 0 is paired with right 0, and under other it is paired with right 99",
        ),
        (run([1, 3], [99, 1]), "path_length"),
    ],
)
def test_a_disagreement_with_the_twin_is_reported(twin, breach):
    assert breach in judge(Laws(agrees_with="other"), run([1], [100]), twin)["agreement"]


def test_every_law_has_a_test_that_breaks_it():
    assert {law for law, *_ in BREACHES} | {"agreement"} == set(STATEMENTS)


def test_a_run_on_the_bounds_breaks_nothing():
    matching = run([1, 3], [50, 50], [20_400, 1])
    verdicts = judge(Laws(strict=True, scan_factor=2, agrees_with="other"), matching, matching)
    assert verdicts == dict.fromkeys(
        [
            "rising-lengths",
            "sharp-bound",
            "phase-bound",
            "size-bound",
            "length-bound",
            "linear-phases",
            "agreement",
        ]
    )
