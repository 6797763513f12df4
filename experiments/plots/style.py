"""One colour, marker and dash pattern for each strategy, the same in every figure.

Colours come from the Okabe-Ito and Tol palettes, which colour-blind readers can tell apart. Strategies whose
lines tend to coincide have hollow markers of different sizes and different dashes, so that each shows through.
Every marker is a closed outline. Crosses, and shapes that resemble one, are reserved for wrong answers and failures.
"""

import zlib
from collections.abc import Callable, Iterable
from itertools import cycle
from typing import Any

from ..text import by_number
from .chart import BOUND, FAILED, NO_EFFECT, NOT_MAXIMUM, ROOT_LINE, THRESHOLD, TIMED_OUT

# What a figure needs under any style. A label is text, whatever dollar signs or underscores it has.
PLAIN_TEXT: dict[Any, Any] = {"text.parse_math": False, "text.usetex": False}
PORTABLE: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.hashsalt": "matchbench"}

SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": "medium",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "xtick.bottom": False,  # the grid shows where the ticks are
    "ytick.left": False,
    "xtick.major.pad": 0,
    "ytick.major.pad": 0,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "savefig.dpi": 150,
    **PLAIN_TEXT,
    **PORTABLE,
}

SIGNS: dict[str, dict[str, Any]] = {
    ROOT_LINE: {"color": "#777777", "linestyle": (0, (2, 2)), "linewidth": 1},
    THRESHOLD: {"color": "#777777", "linestyle": (0, (2, 2)), "linewidth": 1},
    NO_EFFECT: {"color": "#777777", "linestyle": (0, (2, 2)), "linewidth": 1},
    BOUND: {"color": "#555555", "linestyle": "-", "linewidth": 1},
    NOT_MAXIMUM: {
        "color": "#555555",
        "marker": "x",
        "markersize": 9,
        "markeredgewidth": 1.4,
        "linestyle": "",
    },
    TIMED_OUT: {"color": "#555555", "marker": "^", "markersize": 7, "linestyle": ""},
    FAILED: {"color": "#555555", "marker": "X", "markersize": 7, "linestyle": ""},
}

MEAN_EFFECT, ONE_UNIT = "mean and 95% interval", "one family or file"
EFFECT_STYLES: dict[str, dict[str, Any]] = {
    MEAN_EFFECT: {"color": "#332288", "marker": "o", "markersize": 3.5, "linestyle": "-", "zorder": 3},
    ONE_UNIT: {
        "color": "#999999",
        "marker": "d",
        "markersize": 3,
        "markerfacecolor": "none",
        "linestyle": "",
    },
}

_SOLID, _DASHED, _DOTTED, _DASH_DOT = "-", (0, (4, 2.5)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5))

_Style = tuple[str, str, float, Any]

_KNOWN: dict[str, _Style] = {
    "hk-oriented": ("#56B4E9", "s", 7.5, _SOLID),
    "hk-sentinel": ("#332288", "o", 4, _DASHED),
    "hk-backward": ("#0072B2", "D", 7.5, _DOTTED),
    "hk-relaxed": ("#44AA99", "v", 6, _DASH_DOT),
    "hk-custom": ("#5566AA", "8", 5.5, _SOLID),
    "algowiki": ("#D55E00", "^", 6, _SOLID),
    "algowiki-literal": ("#CC6677", "<", 6, _DOTTED),
    "algowiki-adopt": ("#E69F00", "H", 7.5, _DASH_DOT),
    "kuhn": ("#117733", "d", 5.5, _SOLID),
    "kuhn(marks=prune)": ("#117733", "h", 7, _DASHED),
    "edmonds-karp": ("#999933", "s", 5, _DASHED),
    "dinic": ("#AA4499", "p", 8, _DOTTED),
    "brute-force": ("#777777", "h", 6, _SOLID),
    "pothen-fan": ("#882255", "p", 6, _DASHED),
    "push-relabel": ("#8C6D31", ">", 6, _SOLID),
    "bfs": ("#88CCEE", "^", 7, _SOLID),
    "mc21": ("#669933", "<", 7, _DASH_DOT),
    "hk-duff-wiberg": ("#004488", "s", 4.5, _DASH_DOT),
    "abmp": ("#994455", "o", 8.5, _DOTTED),
    "ms-bfs-graft": ("#997700", "D", 4.5, _DASHED),
    "ms-bfs-graft(order=descending)": ("#997700", "v", 6.5, _DOTTED),
    "auto": ("#000000", "*", 7, _SOLID),
    "scipy": ("#EE3377", "s", 6, _DASH_DOT),
    "igraph": ("#009988", "H", 7, _DOTTED),
    "networkx": ("#BBAA00", "8", 6, _DASHED),
    "cxsparse": ("#BB5566", "d", 6, _DOTTED),
    "ortools": ("#4477AA", ">", 7, _DASH_DOT),
}
BACKGROUND: dict[str, Any] = {"color": "#b5b5b5", "linestyle": "-", "linewidth": 0.8, "zorder": 1.8}
_WIDE = "hk-oriented"  # drawn wider, so that it shows under the strategies with the same phase counts
_SPARE_COLOURS = ("#CC3311", "#EE7733", "#6699CC", "#663333", "#555555", "#CC79A7", "#225555")
_SPARE_MARKERS = "hsDvpo>"
_START_STYLES: tuple[_Style, ...] = (
    ("#0072B2", "o", 4.5, _SOLID),
    ("#E69F00", "s", 7, _SOLID),
    ("#332288", "p", 5, _DASHED),
    ("#009E73", "^", 6, _DASH_DOT),
    ("#CC79A7", "D", 6, _DOTTED),
    ("#D55E00", "v", 6, _DASHED),
    ("#555555", "h", 8, _DOTTED),
)


def in_legend_order(strategies: Iterable[str]) -> list[str]:
    names = set(strategies)
    return [name for name in _KNOWN if name in names] + sorted(names - _KNOWN.keys(), key=by_number)


def line_styles(strategies: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return each strategy's keywords for `plot`.

    A name without a fixed style picks a spare colour by its hash, or the next colour that is not taken. Once
    all the spare colours are taken, they are used again with other markers.
    """
    styles: dict[str, _Style] = {}
    uses = [0] * len(_SPARE_COLOURS)
    for name in in_legend_order(strategies):
        if name in _KNOWN:
            styles[name] = _KNOWN[name]
            continue
        slot = zlib.crc32(name.encode()) % len(uses)
        while uses[slot] > min(uses):
            slot = (slot + 1) % len(uses)
        marker = _SPARE_MARKERS[(slot + uses[slot]) % len(_SPARE_MARKERS)]
        styles[name] = (_SPARE_COLOURS[slot], marker, 6.5, _DASH_DOT)
        uses[slot] += 1
    return _keywords(styles)


def start_styles(starts: Iterable[str], key: Callable[[str], Any] = by_number) -> dict[str, dict[str, Any]]:
    """Return each start's keywords for `plot`, for a figure whose lines are the starts or the sizes."""
    names = sorted(set(starts), key=lambda name: (name == "empty", key(name)))
    return _keywords(dict(zip(names, cycle(_START_STYLES))))


def _keywords(styles: dict[str, _Style]) -> dict[str, dict[str, Any]]:
    return {
        name: {"color": colour, "marker": marker, "markersize": size, "markerfacecolor": "none"}
        | {"linestyle": dashes, "linewidth": 2.6 if name == _WIDE else 1.3, "zorder": 2 + (dashes != _SOLID)}
        for name, (colour, marker, size, dashes) in styles.items()
    }
