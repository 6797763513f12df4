"""The four stages of a search, which share one budget.

1. Measure each known family at a few small sizes.
2. Anneal block templates, and measure the best template of each chain in the same way.
3. Measure the leading families and templates at larger sizes.
4. Anneal one small graph edge by edge, starting from the costliest graph of that size so far.

However the search ends, `findings` holds the best results so far.
"""

from collections.abc import Callable, Mapping
from itertools import cycle
from math import inf
from random import Random

from ...generators import Graph, InputError
from ...generators.wording import counted
from ...variants.laws import sharp_bound
from .annealing import Chain, ChainStatus
from .candidates import Pattern, Template
from .findings import EDGES, FAMILY, TEMPLATE, Finding, Point
from .measures import PHASES, SECONDS, UNITS, cost_of, graded_score, plain_score
from .runner import Budget, SearchRunner
from .scaling import SIZES, Build, Scaling

DEFAULT_VERTICES = 24

# The share of the budget that is spent at the end of stages 1, 2 and 3, without and with `vertices`.
_STAGE_ENDS, _STAGE_ENDS_FOR_ONE_SIZE = (0.25, 0.6, 0.8), (0.1, 0.15, 0.22)
_SCREENING, _ENLARGING = 0.0005, 0.05  # the share of the budget for one run, in stages 1 and 2 and in stage 3
_LEADERS = {FAMILY: 3, TEMPLATE: 1}
_COMPARED_SIZES = 3  # findings whose graphs are equal at this many sizes are duplicates
_TEMPLATES_KEPT = 8  # for stage 3

# For each chain: the template's number of rows, and whether it is scored by growth (see `Chain`).
_TEMPLATE_CHAINS = (
    (2, False),
    (4, False),
    (3, True),
    (4, False),
    (4, True),
    (5, False),
    (2, True),
    (5, True),
)
_BLOCK, _TIMED_BLOCKS = 12, (12, 24, 48, 96)
_EVALUATIONS_PER_BLOCK = 60
_MIN_CHAINS = 4
_TEMPLATE_TEMPERATURE, _EDGE_TEMPERATURE = 0.3, 0.25

_PROBE = ("LI", "U.")  # a small template that needs an augmenting path, for trial runs
_PROBE_BLOCKS = (1, 15, 60, 240)


def choose_measure(runner: SearchRunner, asked: str | None) -> str:
    """Run the strategy once to learn which measures it reports, and return the one to use. This also compiles it."""
    name = runner.strategy.name
    for block in _PROBE_BLOCKS:
        graph = Template(_PROBE, block).graph()
        if (outcome := runner.run(graph, "a first small graph")).status != "skipped":
            break
    else:
        raise InputError(f"{name} declined every graph that it was offered: {outcome.detail}")
    offered = [measure for measure in UNITS if cost_of(measure, graph, outcome) is not None]
    if asked is not None and asked not in offered:
        raise InputError(f"{name} does not count {asked}; it can be measured in {' or '.join(offered)}")
    return asked or offered[0]


class WorstCaseSearch:
    def __init__(
        self, runner: SearchRunner, measure: str, budget: Budget, seed: int, note: Callable[[str], None]
    ) -> None:
        self._runner, self._measure, self._budget, self._note = runner, measure, budget, note
        self._rng = Random(seed)
        self._scalings: dict[str, list[Scaling]] = {FAMILY: [], TEMPLATE: []}
        self._annealed: dict[str, Finding] = {}  # the best of the latest chain of each kind
        self._tenths = 0

    @property
    def findings(self) -> list[Finding]:
        """The best findings of each kind, sorted by their projected cost. The finding of kind "edges" comes last."""
        found = [scaling.finding for scaling in self._leaders()]
        if TEMPLATE in self._annealed and not self._ranked(TEMPLATE):
            found.append(self._annealed[TEMPLATE])
        found.sort(key=_projected_cost, reverse=True)
        return [*found, self._annealed[EDGES]] if EDGES in self._annealed else found

    def run(self, families: Mapping[str, Build], vertices: int | None) -> None:
        """`vertices`, if given, is the size that matters most, and gets most of the budget."""
        families_end, templates_end, enlarging_end = _STAGE_ENDS_FOR_ONE_SIZE if vertices else _STAGE_ENDS
        self._try_families(families, families_end)
        self._anneal_templates(templates_end)
        self._enlarge(enlarging_end)
        self._anneal_edges(vertices or DEFAULT_VERTICES)

    def _try_families(self, families: Mapping[str, Build], end: float) -> None:
        if families:
            self._note(f"trying {len(families)} known families and forms")
        for tried, (origin, build) in enumerate(families.items()):
            if self._budget.spent >= end:
                self._note(f"there was no time for the last {len(families) - tried} of them")
                break
            self._screen(Finding(FAMILY, origin), build)

    def _anneal_templates(self, end: float) -> None:
        self._note("annealing templates of blocks")
        budget, block = self._budget, self._block_size()
        longest = (end - budget.spent) / _MIN_CHAINS
        for order, by_growth in cycle(_TEMPLATE_CHAINS):
            if budget.spent >= end or budget.evaluations_until(end) <= 0:
                return
            chain = Chain(
                Template.random(order, 2 * block if by_growth else block, self._rng),
                plain_score,
                _TEMPLATE_TEMPERATURE,
                self._rng.getrandbits(64),
                min(_EVALUATIONS_PER_BLOCK * order**2, budget.evaluations_until(end)),
                budget.time_at(min(end, budget.spent + longest)),
                by_growth=by_growth,
            )
            if isinstance(best := self._anneal(TEMPLATE, chain).best, Template):
                self._screen(Finding(TEMPLATE, _origin(best), template=best.rows), best.at)
                self._scalings[TEMPLATE] = self._ranked(TEMPLATE)[:_TEMPLATES_KEPT]

    def _block_size(self) -> int:
        """Return the block size for templates. For seconds, a run must take well over the fixed cost of a call."""
        if self._measure != SECONDS:
            return _BLOCK

        def seconds(block: int) -> float:
            graph = Template(_PROBE, block).graph()
            return min(self._runner.run(graph, "a first small graph").seconds or 0 for _ in range(3))

        fixed = seconds(1)
        return next((block for block in _TIMED_BLOCKS if seconds(block) > 3 * fixed), _TIMED_BLOCKS[-1])

    def _screen(self, finding: Finding, build: Build) -> None:
        """Measure a new family or template at small sizes, and keep it unless it duplicates an earlier one."""
        scaling = Scaling(finding, build, self._runner, self._measure)
        scalings = self._scalings[finding.kind]
        scalings.append(scaling)
        self._grow(scaling, _SCREENING)
        graphs = [point.graph for point in finding.points[:_COMPARED_SIZES]]
        if any(
            [point.graph for point in each.finding.points[:_COMPARED_SIZES]] == graphs
            for each in scalings[:-1]
        ):
            scalings.pop()  # for example, the transpose of a symmetric family

    def _grow(self, scaling: Scaling, share: float) -> None:
        scaling.grow(self._budget, share)
        if scaling.timed_out:
            self._note(f"  {scaling.finding.origin}: {scaling.finding.cut_short}")
        self._note_progress()

    def _enlarge(self, end: float) -> None:
        """Measure the leaders at larger sizes. The ranking is updated as they grow, so the leaders may change."""
        self._note("measuring the costliest families and templates at larger sizes")
        while self._budget.spent < end:
            if not (ready := [each for each in self._leaders() if each.can_grow(self._budget, _ENLARGING)]):
                return
            self._grow(max(ready, key=lambda scaling: _projected_cost(scaling.finding)), _ENLARGING)

    def _anneal_edges(self, vertices: int) -> None:
        self._note(f"annealing single edges at V = {vertices:,}")
        laws = self._runner.strategy.laws
        is_bounded = self._measure == PHASES and (laws.strict or laws.sharp_bound)
        chain = Chain(
            Pattern.padded(self._costliest_within(vertices), vertices),
            graded_score,
            _EDGE_TEMPERATURE,
            self._rng.getrandbits(64),
            self._budget.evaluations_until(1),
            self._budget.time_at(1),
            sharp_bound(vertices // 2) if is_bounded else inf,
        )
        self._anneal(EDGES, chain)

    def _costliest_within(self, vertices: int) -> Graph:
        """Return the leaders' costliest graph of at most this many vertices, or an empty graph if there is none."""
        best = Point(Graph.from_edges([], []), 0)
        for scaling in self._leaders():
            sizes = range(vertices, vertices // 2, -max(1, vertices // 20))
            graphs = (graph for graph in map(scaling.build, sizes) if graph and graph.n_vertices <= vertices)
            if (graph := next(graphs, None)) is not None and min(graph.shape) > 0:
                outcome = self._runner.run(graph, scaling.finding.origin)
                if (cost := cost_of(self._measure, graph, outcome) or 0) > best.cost:
                    best = Point(graph, cost)
        return best.graph

    def _anneal(self, kind: str, chain: Chain) -> ChainStatus:
        before = self._budget.evaluations

        def on_status(status: ChainStatus) -> None:
            self._budget.evaluations = before + status.evaluations
            if (best := status.best) is not None:
                rows = best.rows if isinstance(best, Template) else None
                self._annealed[kind] = Finding(kind, _origin(best), [Point(best.graph(), status.cost)], rows)
            self._note_progress(kind)

        origin = "an annealed template" if kind == TEMPLATE else "an annealed graph"
        return self._runner.anneal(self._measure, chain, origin, on_status)

    def _leaders(self) -> list[Scaling]:
        return [scaling for kind, kept in _LEADERS.items() for scaling in self._ranked(kind)[:kept]]

    def _ranked(self, kind: str) -> list[Scaling]:
        measured = [scaling for scaling in self._scalings[kind] if scaling.finding.points]
        return sorted(measured, key=lambda scaling: _projected_cost(scaling.finding), reverse=True)

    def _note_progress(self, kind: str = "") -> None:
        """Report the best finding after each tenth of the budget. No run is cut short until there is a finding."""
        if self._annealed or any(each.finding.points for each in self._scalings[FAMILY]):
            self._runner.enforce_budget()
        if self._tenths < (tenths := int(10 * self._budget.spent)) < 10 and (found := self.findings):
            self._tenths = tenths
            leader = found[-1 if kind == EDGES else 0].summary(UNITS[self._measure])
            self._note(f"  {tenths}0%, {counted(self._budget.evaluations, 'evaluation')}; {leader}")


def _projected_cost(finding: Finding) -> float:
    return finding.projected(SIZES[-1])


def _origin(candidate: Template | Pattern) -> str:
    return f"template {'/'.join(candidate.rows)}" if isinstance(candidate, Template) else "single edges"
