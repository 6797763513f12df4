"""The pass: the fixed, seeded list of graphs that a strategy must answer correctly.

The list depends on the declarations and the seed, and never on how fast anything runs. The graphs that find most
bugs come first. A program is started once for each graph, so it gets most of the small ones as disjoint unions.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

from ...variants.limits import Limits
from ..workers.session import Session
from . import boundary, fragile
from .cases import FORMS, Case, FamilyCases, random_case, union, up_to_2x2, up_to_3x3
from .runner import Subject
from .time_limits import BLOW_UP_VERTICES

SMALL_SIZES, SMALL_EDGES = (12, 40, 130, 400), 5_000
RANDOM_GRAPHS = 300
LARGE_SIZE = 10_000  # honeycomb then takes 140 phases
MANY_PHASES_SIZE = 40_000  # for programs: 280 phases, which is more than a byte can count
DEEP_SIZE = 140_000  # chain's augmenting path is then longer than 16 bits can count

_FIRST_FAMILIES = ("ladder", "honeycomb(shortcuts=true)", "honeycomb", "chain", "funnel", "staircase")
_LARGE_FAMILIES = ("honeycomb(shortcuts=true)", "honeycomb", "funnel", "staircase", "band", "random")
_LONG_ROW_SIZE = 66_000  # the row is then longer than a signed 16-bit integer can count
_RANDOM_ALONE = 40  # this many random graphs are never part of a union


@dataclass(frozen=True)
class Item:
    """One entry of the pass. `build` returns None if there is no such graph."""

    build: Callable[[Session], Case | None]
    half: Callable[[Session], Case | None] | None = None  # for a large graph: the same kind, at half the size
    may_join: bool = False  # a program may get it as part of a union
    at_limits: bool = False


class Pass:
    def __init__(self, subject: Subject, families: FamilyCases) -> None:
        self._subject, self._families = subject, families
        self.at_limits = items_at_limits(subject)
        self.items = [*self._hard_items(), *self._small_items(), *self.at_limits, *self._deep_items()]

    def cases(self, session: Callable[[], Session]) -> Iterator[tuple[Item, Case | None]]:
        """Yield each item with the case to run next, or with None if it has no graph or is waiting in a union.

        `session()` gives the session in which to build a graph.
        """
        waiting: list[Case] = []
        for item, following in zip(self.items, [*self.items[1:], None], strict=True):
            case = item.build(session())
            if not (item.may_join and self._subject.program):
                yield item, case
                continue
            ready = None
            if case is not None and case.within(replace(self._subject.limits, min_edges=0)):
                if waiting and not self._fit_together([*waiting, case]):
                    ready, waiting = union(waiting), []
                waiting.append(case)
            if waiting and not (following and following.may_join):
                if ready is not None:
                    yield item, ready
                ready, waiting = union(waiting), []
            yield item, ready

    def _fit_together(self, parts: list[Case]) -> bool:
        """Whether the union is within the limits, and small enough for a timeout to be a fault."""
        limits = self._subject.limits
        side = max(sum(part.graph.n_left for part in parts), sum(part.graph.n_right for part in parts))
        edges = sum(part.size[0] for part in parts)
        return side <= min(limits.most_side, BLOW_UP_VERTICES // 2) and edges <= limits.most_edges

    def _hard_items(self) -> Iterator[Item]:
        """The families that find most bugs: at a size where a hang is a fault, and then larger."""
        limits = self._subject.limits
        small = replace(limits, max_side=int(min(limits.most_side, SMALL_SIZES[-1] // 2)))
        for label in _FIRST_FAMILIES:
            build = partial(boundary.scaled_family, label=label, limits=small, seed=self._subject.seed)
            yield Item(build)
            if self._subject.program:
                yield Item(partial(_reversed, build))
        yield self._large("chain", LARGE_SIZE)

    def _small_items(self) -> Iterator[Item]:
        subject = self._subject
        tiny = up_to_3x3()
        yield from (self._given(case, may_join=False) for case in up_to_2x2())
        if subject.repeats_edges:
            yield from map(self._filled, (case for case in tiny if max(case.graph.shape) == 2))
        fragile_cases = fragile.small_cases(subject.seed, subject.limits.most_edges)
        yield from (self._given(case, may_join=False) for case in fragile_cases)
        randoms = [random_case(subject.seed, number) for number in range(RANDOM_GRAPHS)]
        yield from (self._given(case, may_join=False) for case in randoms[:_RANDOM_ALONE])
        yield from (self._given(case, may_join=True) for case in tiny if max(case.graph.shape) > 2)
        yield from (self._given(case, may_join=True) for case in randoms[_RANDOM_ALONE:])
        for vertices, label, form in product(SMALL_SIZES, self._families.names, FORMS):
            may_join = vertices < SMALL_SIZES[-1]
            # Alone, the other forms would cost a program a launch each, and they catch no mutant first.
            if may_join or form == "shuffled" or not subject.program:
                build = partial(self._family, label=label, vertices=vertices, form=form)
                yield Item(build, may_join=may_join)

    def _deep_items(self) -> Iterator[Item]:
        """The large graphs for a subject that declares no upper limit."""
        if self.at_limits:
            return
        yield from (self._large(label, LARGE_SIZE) for label in _LARGE_FAMILIES)
        yield self._large("cycle", LARGE_SIZE, "shuffled")
        yield self._large("honeycomb(shortcuts=true)", LARGE_SIZE, "transposed")
        if self._subject.program:
            many_phases = self._large("honeycomb(shortcuts=true)", MANY_PHASES_SIZE)
            yield many_phases
            yield Item(partial(_reversed, many_phases.build))
        # One of the two has a long path for a search from either side, with the neighbours in either order.
        yield from (self._large("chain", DEEP_SIZE, form) for form in ("plain", "transposed"))
        # Many programs take time L² to clear their marks, so only one of these graphs is very large.
        for name, builder in boundary.fragile_builders(self._subject.seed).items():
            size = _LONG_ROW_SIZE if name == "last-row" else LARGE_SIZE
            yield _item_within(Limits(max_side=size // 2, max_edges=size), name, builder)

    def _given(self, case: Case, may_join: bool) -> Item:
        return Item(lambda _: self._subject.mixed(case), may_join=may_join)

    def _filled(self, case: Case) -> Item:
        """Repeat edges until there are L·R lines, which a program may mistake for a complete graph."""
        repeats = case.graph.n_left * case.graph.n_right - case.graph.n_edges
        is_new = repeats > 0 and case.graph.n_edges > 0
        return Item(lambda _: case.shuffled(self._subject.seed, repeats) if is_new else None)

    def _large(self, label: str, vertices: int, form: str = "plain") -> Item:
        return family_item(self._subject, self._families, label, vertices, form)

    def _family(self, session: Session, label: str, vertices: int, form: str) -> Case | None:
        case = self._families.case(session, label, vertices, form, SMALL_EDGES, small=True)
        return case and (self._subject.mixed(case) if form == "shuffled" else case)


def family_item(subject: Subject, families: FamilyCases, label: str, vertices: int, form: str) -> Item:
    """Return the item for a large graph of a family."""

    def build(session: Session, vertices: int) -> Case | None:
        if vertices > 2 * subject.limits.most_side:
            return None
        most_edges = int(min(subject.limits.most_edges, boundary.MAX_EDGES))
        case = families.case(session, label, vertices, form, most_edges, small=False)
        return case and (subject.mixed(case) if form == "shuffled" else case)

    return Item(partial(build, vertices=vertices), half=partial(build, vertices=vertices // 2))


def items_at_limits(subject: Subject) -> list[Item]:
    """Return the items at the subject's upper limits, or none if it has no such limit."""
    limits = boundary.tested_limits(subject.limits)
    if limits is None:
        return []
    builders = boundary.builders(subject.seed, subject.program is not None, subject.repeats_edges)
    return [
        replace(_item_within(limits, f"{name}, at the limits", builder), at_limits=True)
        for name, builder in builders.items()
    ]


def _item_within(limits: Limits, origin: str, builder: boundary.Builder) -> Item:
    """Return the item for a builder's largest graph within these limits."""

    def build(limits: Limits, session: Session) -> Case | None:
        case = builder(session, limits) if limits.max_side else None
        return case and replace(case, origin=origin)

    halved = replace(limits, max_side=int(limits.most_side) // 2, max_edges=int(limits.most_edges) // 2)
    return Item(partial(build, limits), half=partial(build, halved))


def _reversed(build: Callable[[Session], Case | None], session: Session) -> Case | None:
    case = build(session)
    return case and case.reversed()
