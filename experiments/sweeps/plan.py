"""Step 2 of a sweep: turn a request into the list of its runs, and find every mistake in it before any work starts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, product
from typing import NamedTuple

from ...generators.errors import unknown_name
from ...generators.parameters import stated_defaults
from ...variants.labels import bare_name, make_label, split_label
from ..frames.columns import FILE, Row, run_id
from ..text import by_number, short_hash
from ..workers import loading
from ..workers.catalogue import Catalogue, FamilyInfo, StartInfo, StrategyInfo
from ..workers.loading import Codes
from ..workers.session import Session
from .graphs import list_graphs, under_stored_names
from .mistakes import Mistakes
from .request import Request, with_params
from .runs import GraphFile, PlannedGraph, PlannedRun
from .spec import Spec

ALL = "all"  # for --redo


class Entry(NamedTuple):
    """A strategy, a start or a family, whatever its parameters."""

    kind: str
    name: str

    @classmethod
    def of_row(cls, row: Row) -> dict["Entry", str]:
        """Return the three entries that made a row, each with its label there."""
        labels = {"strategy": row["strategy"], "start": row["start"], "family": row["generator"]}
        return {cls(kind, bare_name(label)): label for kind, label in labels.items()}


@dataclass(frozen=True)
class Plan:
    spec: Spec
    strategies: tuple[StrategyInfo, ...]
    starts: Mapping[str, str]  # the value of every parameter as JSON, by the start's label
    families: tuple[FamilyInfo, ...]
    baseline: str | None
    graphs: tuple[PlannedGraph, ...]
    codes: Codes  # the fingerprint of every strategy, start and family in use
    settings: Mapping[str, str]  # of Numba, where they are not its defaults
    user_entries: frozenset[Entry]  # those in use that are not built in
    redo: frozenset[str]  # the names and labels whose stored rows are not to be reused
    notes: tuple[str, ...]  # on the files that were passed over in a folder of graphs
    defaults: Mapping[str, Mapping[str, object]]  # of the parameters of each "strategy NAME" and "start NAME"

    @cached_property
    def runs(self) -> dict[PlannedGraph, list[PlannedRun]]:
        """Every strategy from every start, on each graph."""
        runs = {}
        for _, series in groupby(self.graphs, lambda graph: graph.series):
            graphs = list(series)
            codes = [
                (strategy, start, self._code(strategy, start, graphs[0]))
                for strategy, start in product(self.strategies, self.starts)
            ]
            for graph in graphs:
                key = (*graph.series, graph.target, graph.seed)
                runs[graph] = [
                    PlannedRun(
                        run_id(strategy.name, start, *key), code, strategy, start, self.starts[start], graph
                    )
                    for strategy, start, code in codes
                ]
        return runs

    def _code(self, strategy: StrategyInfo, start: str, graph: PlannedGraph) -> str:
        source = graph.source
        graph_code = source.digest if isinstance(source, GraphFile) else self.codes["family", graph.generator]
        return short_hash(self.codes["strategy", strategy.name], self.codes["start", start], graph_code)

    def must_redo(self, row: Row) -> bool:
        """Whether `--redo` names a stored row."""
        return any({ALL, entry.name, label} & self.redo for entry, label in Entry.of_row(row).items())

    def continuing(self, stored: Mapping[str, Row]) -> "Plan":
        """Return this plan with each file under the name that the stored rows already have for it."""
        names = (row["params"] for row in stored.values() if row["generator"] == FILE)
        return replace(self, graphs=under_stored_names(self.graphs, names))


def make_plan(request: Request, session: Session, redo: Iterable[str] = ()) -> Plan:
    """Check a request against what is registered and what is on disk, or raise InputError with all its mistakes."""
    catalogue, mistakes = session.catalogue, request.mistakes
    spec = with_params(request.spec, request.params, catalogue, mistakes)
    strategies = _strategies(spec, catalogue, mistakes)
    starts = set()
    for label in spec.starts:
        with mistakes.under("starts"):
            starts.add(catalogue.start(label).name)
    baseline = None
    if spec.baseline is not None and not mistakes.found:
        with mistakes.under("baseline"):
            baseline = catalogue.strategy(spec.baseline).name
            if baseline not in (labels := [each.name for each in strategies]):
                raise unknown_name("strategy", baseline, labels)
    notes: list[str] = []
    graphs = list_graphs(spec, request.base, session, mistakes, notes.append)
    redone = set()
    if not mistakes.found:
        labels = [*(each.name for each in strategies), *starts, *{graph.generator for graph in graphs}]
        for name in redo:
            with mistakes.under("--redo"):
                redone.add(_name_to_redo(name, labels))
    mistakes.raise_any()

    families = tuple(
        map(catalogue.family, sorted({each.generator for each in spec.graphs if each.generator}))
    )
    codes = session.fingerprints(
        [("strategy", each.name) for each in strategies]
        + [("start", label) for label in starts]
        + [("family", each.name) for each in families]
    )
    own = [Entry("strategy", each.bare_name) for each in strategies if not each.built_in]
    own += [Entry("start", bare_name(label)) for label in starts if not catalogue.start(label).built_in]
    own += [Entry("family", each.name) for each in families if not each.built_in]
    used: dict[str, StrategyInfo | StartInfo] = {f"strategy {each.bare_name}": each for each in strategies}
    used |= {f"start {bare_name(label)}": catalogue.start(label) for label in starts}
    return Plan(
        spec,
        strategies,
        {label: catalogue.start(label).params for label in sorted(starts)},
        families,
        baseline,
        graphs,
        codes,
        session.call(loading.settings),
        frozenset(own),
        frozenset(redone),
        tuple(notes),
        {name: stated_defaults(each.parameters) for name, each in sorted(used.items()) if each.parameters},
    )


def _name_to_redo(name: str, labels: list[str]) -> str:
    known = {ALL, *labels, *map(bare_name, labels)}
    if (canonical := make_label(*split_label(name))) not in known:
        raise unknown_name("name", name, known)
    return canonical


def _strategies(spec: Spec, catalogue: Catalogue, mistakes: Mistakes) -> tuple[StrategyInfo, ...]:
    for name in spec.omit_phases:
        with mistakes.under("omit_phases"):
            if name not in catalogue.strategies:
                raise unknown_name("strategy", name, catalogue.strategies)
    chosen = {}
    for label in spec.strategies:
        with mistakes.under("strategies"):
            strategy = catalogue.strategy(label)
            if strategy.bare_name in spec.omit_phases:
                strategy = replace(strategy, stores_phases=False)
            chosen[strategy.name] = strategy
    return tuple(chosen[label] for label in sorted(chosen, key=by_number))
