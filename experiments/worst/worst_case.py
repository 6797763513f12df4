"""`worst_case`: run the search and save its findings. If the strategy fails, shrink the graph as `crosscheck` does."""

import logging
import os
import time
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from math import inf
from numbers import Integral, Real
from pathlib import Path

from ...generators import Graph, InputError
from ...generators.errors import unknown_name
from ...generators.wording import counted
from ...variants.labels import bare_name
from ..checking.cases import FORMS, FamilyCases
from ..checking.examination import examine
from ..checking.saving import claim_counterexamples, save
from ..checking.time_limits import BLOW_UP_VERTICES
from ..programs.program import Program, named
from ..workers.bundle import Plugins
from ..workers.catalogue import Catalogue, StrategyInfo
from ..workers.process import OutOfTimeError
from ..workers.session import Session
from .findings import WorstCase
from .measures import UNITS
from .output import claim_findings, save_findings
from .runner import Budget, SearchRunner, StrategyFailedError
from .scaling import MAX_EDGES, Build
from .search import WorstCaseSearch, choose_measure

DEFAULT_SECONDS = 60
_SAVING_SECONDS, _SHRINKING_SECONDS = 2.0, 30


def worst_case(
    strategy: str | None = None,
    *,
    measure: str | None = None,
    vertices: int | None = None,
    from_scratch: bool = False,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    plugins: Iterable[str | os.PathLike[str]] = (),
    programs: Iterable[Program] = (),
    out: str | os.PathLike[str] | None = None,
    on_note: Callable[[str], None] | None = None,
) -> WorstCase:
    """Search for the graphs that cost a strategy most, for `seconds` (60) or for a number of `evaluations`.

    `strategy` may be omitted if there is exactly one program or plug-in. `measure` is "phases", "edge_scans"
    (per edge) or "seconds"; the default is the first of these that the strategy reports. `vertices` is the size of
    the graph that is annealed edge by edge. `from_scratch` skips the known families. After Ctrl-C or a fault of
    the strategy, the findings so far are returned. Loading and compiling do not count towards `seconds`.
    """
    _check_arguments(measure, vertices, seconds, evaluations, seed, out)
    note = on_note or logging.getLogger("matchbench").info
    seconds = inf if evaluations else seconds or DEFAULT_SECONDS
    searching = max(seconds - (0 if out is None else _SAVING_SECONDS), seconds / 2)
    programs = named(programs)
    bundle = Plugins.gather(plugins, programs=programs)

    with Session(bundle) as session:
        catalogue = session.catalogue
        runner = SearchRunner(session, _choose(session, strategy, programs))
        families = FamilyCases(catalogue, int(seed))
        found, search = WorstCase(runner.strategy.name, measure or ""), None
        budget = Budget(searching, evaluations or inf)
        if out is not None:
            claim_counterexamples(out, [found.strategy])
        try:
            found.measure = choose_measure(runner, measure)
            if out is not None:
                claim_findings(found, Path(out))
            runner.begin(budget)
            search = WorstCaseSearch(runner, found.measure, budget, int(seed), note)
            search.run(
                {} if from_scratch else _builders(families, catalogue, session), vertices and int(vertices)
            )
        except OutOfTimeError:
            pass
        except KeyboardInterrupt:
            found.interrupted = True
        except StrategyFailedError as failure:
            note(f"{found.strategy} failed on {failure.origin}; shrinking that graph")
            session.deadline = min(session.deadline, time.monotonic() + min(searching, _SHRINKING_SECONDS))
            verdict = examine(session, runner.strategy, failure.graph, failure.outcome, failure.origin, seed)
            found.fault = next(iter(verdict.faults), None)
            for case in verdict.slow_on:
                note(f"it was too slow to judge on {case}, which is not a fault, but ends the search")
            if out is not None:
                save(verdict, Path(out), bundle)
    if search is not None:
        found.findings, found.evaluations = search.findings, budget.evaluations
    if not (found.findings or found.fault or found.interrupted):
        raise InputError(
            f"{found.strategy} answered no graph of the search; give it more time, or another number of vertices"
        )

    for name, (size, outcome) in sorted(families.failures.items()):
        note(f"the family {name} was left out from V = {size:,}: {outcome.explanation}")
    if runner.n_suboptimal:
        note(
            f"{found.strategy} is declared inexact, and fell short on {counted(runner.n_suboptimal, 'graph')}"
        )
    if out is not None and found.findings:
        save_findings(found, Path(out))
    return found


def _check_arguments(
    measure: str | None,
    vertices: int | None,
    seconds: float | None,
    evaluations: int | None,
    seed: int,
    out: str | os.PathLike[str] | None,
) -> None:
    if measure is not None and measure not in UNITS:
        raise unknown_name("measure", measure, UNITS)
    if seconds is not None and evaluations is not None:
        raise InputError("give seconds or evaluations, not both")
    if seconds is not None and not (isinstance(seconds, Real) and 0 < seconds < inf):
        raise InputError(f"seconds must be a positive number, not {seconds!r}")
    for name, value, least in (("vertices", vertices, 2), ("evaluations", evaluations, 1), ("seed", seed, 0)):
        if (value is not None or name == "seed") and not (isinstance(value, Integral) and value >= least):
            raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    # On a larger graph a timeout no longer proves a hang, and changing one edge has too little effect.
    if vertices is not None and vertices > BLOW_UP_VERTICES:
        raise InputError(
            f"single edges are annealed at up to {BLOW_UP_VERTICES} vertices, not {vertices:,}; "
            "leave vertices out to search larger graphs"
        )
    if out is not None:
        nearest = next(path for path in (Path(out), *Path(out).absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise InputError(f"{nearest} is a file; the graphs need a folder")
        if not os.access(nearest, os.W_OK):
            raise InputError(f"{nearest} cannot be written to")


def _choose(session: Session, label: str | None, programs: list[Program]) -> StrategyInfo:
    if not isinstance(label, str | None):
        raise InputError(f"a strategy is given by its name, not as {type(label).__name__}")
    chosen = session.choose(name for name in (label, *(each.name for each in programs)) if name)
    if not chosen:
        raise InputError("name one strategy, with --strategy, --plugin or --program")
    if len(chosen) > 1:
        names = ", ".join(each.name for each in chosen)
        raise InputError(f"a search takes one strategy, and there are {len(chosen)}: {names}")
    return chosen[0]


def _builders(families: FamilyCases, catalogue: Catalogue, session: Session) -> dict[str, Build]:
    """Return a builder for each family in each form. Random and shuffled graphs are rarely costly, so they go last."""

    def build(name: str, form: str, vertices: int) -> Graph | None:
        case = families.case(session, name, vertices, form, MAX_EDGES, small=False)
        return None if case is None else case.graph

    def rank(choice: tuple[str, str]) -> tuple[bool, bool]:
        name, form = choice
        return form == "shuffled", catalogue.family(bare_name(name)).kind == "random"

    return {
        name if form == "plain" else f"{name}, {form}": partial(build, name, form)
        for name, form in sorted(product(families.names, FORMS), key=rank)
    }
