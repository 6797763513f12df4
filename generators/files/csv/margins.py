"""Find the rows and columns of a table that are not vertices: totals, counts, remarks and those the user drops.

A total is always left out. A count such as "Number of bees" is too, unless most labels of its side are like it.
"""

import re

from ..source import Options, Source, quote
from .cells import TOTAL_NAMES, Grid, magnitude

_MANY_CELLS = 100  # counts that are only 0 and 1 must be this many to be told from marks
_LONGEST_LABEL = 100  # bounds the time of a match
_KINDS = {
    "total": "|".join(TOTAL_NAMES),
    "remark": "notes?|comments?|remarks?",
    "count": r"(total )?((numbers?|num|no|nr|nb|n|#|frequency|freq) of .+|abundances?)|\w+ (sampled|examined)"
    r"|sampling effort|sample size|(row|column|col) (total|sum)s?|subtotals?",
    # These words also occur in names, such as "Total Recall", so the cells must confirm them.
    "maybe_count": r"((total|numbers?|num|count of|sum of|abundance) |no\.|n_)\D+|.+ (total|count|abundance)s?"
    r"|(?-i:All)|n|counts?|effort|frequency|freq|indiv(iduals)?",
}
_ANY_KIND = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items())
# A blank stands for any punctuation, as in R's "Num..of.hosts". A unit in brackets may follow.
_LABEL = re.compile(rf"[#%]*\s*(?:{_ANY_KIND})\W?(?:\(.*)?".replace(" ", r"[\s._-]+"), re.IGNORECASE)


def label_kind(label: str) -> str | None:
    """Return a key of `_KINDS`, or None for an ordinary label."""
    match = _LABEL.fullmatch(label) if len(label) < _LONGEST_LABEL else None
    return match.lastgroup if match else None


def counts_that_are_vertices(labels: list[str]) -> list[str]:
    """Return the labels that only seem to be counts: "Number of bees" among its like, or "N" among letters."""
    counts = [label for label in labels if label_kind(label) in ("count", "maybe_count")]
    if 2 * len(counts) > len(labels) + 1:
        return counts
    return ["N", "n"] if sum(len(label) == 1 for label in labels) > 1 else []


def skips(source: Source, options: Options, noun: str, label: str, cells: list[str], across: Grid) -> bool:
    """Return whether to leave out a row or column. `across` has the column or row that crosses each cell."""
    if label in options.keep or label in options.drop:
        return label in options.drop
    kind = label_kind(label)
    if kind is None or (kind, noun) == ("remark", "row"):
        return False
    if kind == "maybe_count" and not _are_counts(label, cells, across):
        source.note(None, f"read the {noun} {quote(label)} as a vertex; --drop LABEL leaves it out")
        return False
    source.note(None, f"left out the {noun} {quote(label)}; --keep LABEL reads it as a vertex")
    return True


def _are_counts(label: str, cells: list[str], across: Grid) -> bool:
    """Return whether each cell is the largest of those that cross it, or else nonzero in a table with gaps."""
    counts, entries = list(map(magnitude, cells)), [list(map(magnitude, crossing)) for crossing in across]
    pairs = list(zip(counts, (max(row, default=0) for row in entries), strict=False))
    is_full = all(count or not largest for count, largest in pairs) and not all(map(all, entries))
    are_largest = all(count >= largest for count, largest in pairs)
    if set(counts) <= {0, 1}:
        return are_largest and len(counts) >= _MANY_CELLS
    return is_full or are_largest or label == "All"  # pandas' margins may be means
