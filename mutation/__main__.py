"""Run the mutation study: `make mutation`, or `python -m mutation --help`.

Change the pass only in response to the tuning half. The held-out half then gives a fair catch rate.
"""

import argparse
import resource
from collections import Counter
from collections.abc import Iterator
from math import sqrt
from pathlib import Path

from . import subjects
from .judging import ACCUSED, CAUGHT, CORRECT, ESCAPED, Result, judge
from .mutants import HELD_OUT, MATCHERS, TUNING, Mutant, mutants_of

_CACHE = Path(__file__).parents[1] / "build" / "mutation"
_MOST_MEMORY = 4 << 30  # bytes for each process, since a mutant may allocate in an endless loop
_Z = 1.96  # for a 95% interval


def main() -> None:
    parser = argparse.ArgumentParser("python -m mutation", description=__doc__)
    parser.add_argument("--half", choices=(TUNING, HELD_OUT), help="judge only this half of the mutants")
    parser.add_argument("--matcher", action="append", choices=subjects.DECLARATIONS, help="repeatable")
    arguments = parser.parse_args()
    halves = [arguments.half] if arguments.half else [TUNING, HELD_OUT]
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    _CACHE.mkdir(parents=True, exist_ok=True)

    results = []
    for name in arguments.matcher or subjects.DECLARATIONS:
        for result in _results(MATCHERS / name, halves):
            print(_line(result), flush=True)
            results.append(result)
    for half in halves:
        print(f"\nThe {half} half")
        print(*summary([result for result in results if result.mutant.half == half]), sep="\n")


def _results(matcher: Path, halves: list[str]) -> Iterator[Result]:
    """Make sure that the matcher itself is correct, and then judge its mutants."""
    original = Mutant(matcher, "unchanged", matcher.read_text())
    built = subjects.build_distinct([original, *mutants_of(matcher)], _CACHE)
    if original not in built:
        raise SystemExit(f"{matcher.name} does not compile; the study needs a g++ that can link statically")
    chosen = {mutant: path for mutant, path in built.items() if mutant is original or mutant.half in halves}
    for result in judge(matcher, chosen):
        if result.mutant is not original:
            yield result
        elif result.label != CORRECT:
            raise SystemExit(f"{matcher.name} fails even without an edit:\n{_line(result)}")


def _line(result: Result) -> str:
    mutant, origin = result.mutant, result.fault.origin if result.fault else ""
    return "\t".join(
        (result.label, mutant.half, mutant.name, mutant.kind, result.evidence, origin, mutant.edit)
    )


def summary(results: list[Result]) -> Iterator[str]:
    """Yield the catch rate, the mutants that the pass misjudged, and the graphs that caught the others first."""
    counts = Counter(result.label for result in results)
    if wrong := counts[CAUGHT] + counts[ESCAPED]:
        low, high = wilson_interval(counts[CAUGHT], wrong)
        rate = f"{counts[CAUGHT] / wrong:.1%}, 95% interval {low:.1%} to {high:.1%}"
        yield f"caught {counts[CAUGHT]} of {wrong} wrong mutants ({rate})"
    yield f"accused {counts[ACCUSED]} of {counts[ACCUSED] + counts[CORRECT]} correct mutants"
    yield from (_line(result) for result in results if result.label in (ESCAPED, ACCUSED))
    yield "first caught on:"
    origins = Counter(result.fault.origin for result in results if result.fault)
    yield from (f"{count:5}  {origin}" for origin, count in origins.most_common())


def wilson_interval(successes: int, trials: int) -> tuple[float, float]:
    centre = successes + _Z**2 / 2
    spread = _Z * sqrt(successes * (trials - successes) / trials + _Z**2 / 4)
    return (centre - spread) / (trials + _Z**2), (centre + spread) / (trials + _Z**2)


if __name__ == "__main__":
    main()
