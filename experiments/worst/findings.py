"""The results of a search: the costliest families, templates and graphs, with the cost at each size."""

from dataclasses import dataclass, field
from math import isnan, nan, sqrt
from pathlib import Path

import numpy as np

from ...generators import Graph
from ...generators.wording import counted
from ...variants.laws import sharp_bound
from ..analysis.growth import MAX_MARGIN, slope_with_interval
from ..checking.verdicts import Fault
from ..text import printable
from .measures import UNITS, shown

FAMILY, TEMPLATE, EDGES = "family", "template", "edges"

_FITTED_SIZES, _MIN_SIZES = 4, 3


@dataclass(frozen=True)
class Point:
    graph: Graph
    cost: float

    @property
    def vertices(self) -> int:
        return self.graph.n_vertices

    @property
    def per_root(self) -> float:
        return self.cost / sqrt(self.vertices)

    @property
    def sharp_bound(self) -> int:
        """The most phases that a strict strategy takes on any graph with this many vertices."""
        return sharp_bound(self.vertices // 2)


@dataclass(eq=False)
class Finding:
    """The costs of one family or template at rising sizes, or of one graph found by annealing single edges.

    `kind` is "family", "template" or "edges". A finding of the kind "edges" has one point, and so no exponent.
    """

    kind: str
    origin: str
    points: list[Point] = field(default_factory=list)
    template: tuple[str, ...] | None = None
    cut_short: str = ""  # why the next size has no cost, if that size was tried
    file: Path | None = None  # where `graph` is saved

    @property
    def graph(self) -> Graph:
        """The largest of its graphs."""
        return self.points[-1].graph

    @property
    def cost(self) -> float:
        return self.points[-1].cost

    @property
    def exponent(self) -> float:
        """The fit of cost ∝ V^exponent to the four largest sizes, or NaN with fewer than three."""
        return round(float(self._fit()[0]), 4) + 0.0

    def _fit(self) -> tuple[float, float, float]:
        fitted = [(point.vertices, point.cost) for point in self.points if point.cost > 0][-_FITTED_SIZES:]
        return slope_with_interval(*np.log(fitted).T) if len(fitted) >= _MIN_SIZES else (nan, nan, nan)

    def growth(self) -> str:
        """Return the exponent as in "V^1.00", or "" if there is none or its interval is too wide to mean anything."""
        slope, low, _ = self._fit()
        return f"V^{self.exponent:.2f}" if slope - low <= MAX_MARGIN else ""

    def projected(self, vertices: int) -> float:
        """Extrapolate the cost to this size, so that findings of different sizes can be compared.

        The exponent is rounded, since otherwise a cost of V/4 − 1 would seem to grow faster than V/4 + 1.
        """
        exponent = round(self.exponent, 1)
        return self.cost * (vertices / self.graph.n_vertices) ** (0 if isnan(exponent) else exponent)

    def summary(self, unit: str) -> str:
        text = f"{self.origin}: {shown(self.cost)} {unit} at V = {self.graph.n_vertices:,}"
        if growth := self.growth():
            return f"{text}, growing as {growth}"
        return text if isnan(self.exponent) else f"{text}, growing too unevenly to give an exponent"

    def __repr__(self) -> str:
        return printable(self.summary("as its cost"))


@dataclass
class WorstCase:
    """What a search found. `findings` is sorted by cost at a large size, and the finding of kind "edges" is last."""

    strategy: str
    measure: str
    findings: list[Finding] = field(default_factory=list)
    evaluations: int = 0
    fault: Fault | None = None  # the wrong answer, broken law, crash or hang that ended the search
    interrupted: bool = False
    table: Path | None = None
    plot: Path | None = None
    plugin: Path | None = None  # a plug-in file that registers the best template under the name `family`
    family: str | None = None

    @property
    def best(self) -> Finding | None:
        return self.findings[0] if self.findings else None

    def __repr__(self) -> str:
        lines = [f"{self.strategy}, after {counted(self.evaluations, 'evaluation')}"]
        lines += [finding.summary(UNITS[self.measure]) for finding in self.findings]
        lines += [] if self.fault is None else [repr(self.fault)]
        return "\n  ".join(map(printable, lines))
