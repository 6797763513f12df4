"""A picture as plain data. Matplotlib draws it for a file, and the report draws it for a browser."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from .scales import Scale

NOT_MAXIMUM, TIMED_OUT, FAILED = "not maximum", "timed out", "failed"
BOUND, ROOT_LINE = "sharp bound ⌊√(2V+1)⌋−1", "√V"
SHORT_BOUND = "sharp bound"  # in the legend of a narrow figure
THRESHOLD = "half of the seeds"
NO_EFFECT = "no effect"

ASPECT = 0.72  # a panel's usual height over its width

_MISSES_PER_ROW = 3  # a longer row of marks would overlap the next smaller size


@dataclass(frozen=True)
class ChartLine:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    tooltips: Mapping[int, str]  # for the index of each point that gets a marker, the text of its tooltip
    short: Sequence[int] = ()  # the indices of the points that come from a wrong or short answer
    spread: tuple[Sequence[float], Sequence[float]] | None = None  # the minimum and maximum at each point
    joined: bool = True  # False draws the points without a line
    x_spread: tuple[Sequence[float], Sequence[float]] | None = None  # the ends of a level bar at each point


@dataclass(frozen=True)
class Guide:
    """A reference curve, such as √V. The area above the guide named BOUND is shaded."""

    name: str
    x: Sequence[float]
    y: Sequence[float]


@dataclass(frozen=True)
class Miss:
    """A run with no value to draw, which gets a mark on the top edge."""

    name: str
    kind: str  # TIMED_OUT or FAILED
    x: float


@dataclass(frozen=True)
class PointLabel:
    """The name of a file or a family, to be written beside its point if there is room. The report has tooltips."""

    text: str
    x: float
    y: float


@dataclass(frozen=True)
class Panel:
    title: str
    x: Scale
    y: Scale
    lines: Sequence[ChartLine]
    guides: Sequence[Guide] = ()
    misses: Sequence[Miss] = ()
    message: str = ""  # shown in a panel that has no lines, to say why
    labels: Sequence[PointLabel] = ()

    def renamed(self, rename: Callable[[str], str]) -> "Panel":
        return replace(
            self,
            title=rename(self.title),
            x=replace(self.x, names=[*map(rename, self.x.names)]),
            y=replace(self.y, names=[*map(rename, self.y.names)]),
            lines=[replace(line, name=rename(line.name)) for line in self.lines],
            misses=[replace(miss, name=rename(miss.name)) for miss in self.misses],
            labels=[replace(label, text=rename(label.text)) for label in self.labels],
        )

    def placed_misses(self) -> Iterator[tuple[Miss, int, int]]:
        """Yield each miss with its row and column among those that share its x."""
        seen: dict[float, int] = {}
        for miss in self.misses:
            seen[miss.x] = seen.get(miss.x, -1) + 1
            yield miss, *divmod(seen[miss.x], _MISSES_PER_ROW)


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    panels: Sequence[Panel]
    styles: Mapping[str, Mapping[str, Any]]
    notes: Sequence[str] = field(default_factory=list)
    aspect: float = ASPECT  # of a panel in a file
    leaders: Sequence[str] = ()  # if there are any, a file shows the other lines in grey
    has_legend: bool = True

    def renamed(self, rename: Callable[[str], str]) -> "Chart":
        return replace(
            self,
            x_label=rename(self.x_label),
            y_label=rename(self.y_label),
            panels=[panel.renamed(rename) for panel in self.panels],
            styles={rename(name): style for name, style in self.styles.items()},
            notes=[*map(rename, self.notes)],
            leaders=[*map(rename, self.leaders)],
        )

    def names(self) -> list[str]:
        """Return the strategies that the chart shows, in the order of the legend."""
        shown = {line.name for panel in self.panels for line in panel.lines}
        shown |= {miss.name for panel in self.panels for miss in panel.misses}
        return [name for name in self.styles if name in shown]

    def signs(self) -> list[str]:
        """Return the other entries of the legend: the guides and the marks for failed runs that the chart shows."""
        shown = {guide.name for panel in self.panels for guide in panel.guides}
        shown |= {miss.kind for panel in self.panels for miss in panel.misses}
        shown |= {NOT_MAXIMUM for panel in self.panels for line in panel.lines if line.short}
        return [
            sign
            for sign in (ROOT_LINE, BOUND, THRESHOLD, NO_EFFECT, NOT_MAXIMUM, TIMED_OUT, FAILED)
            if sign in shown
        ]
