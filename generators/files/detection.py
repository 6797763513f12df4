"""The formats, and their detection from a file's signature, header or suffix. Any other text is read as CSV."""

import re
from collections.abc import Callable
from itertools import islice

from ..errors import unknown_name
from ..graph import Graph
from . import csv, dimacs, judge, konect, metis
from .matrices import arrays, boeing, matlab, mtx, triplets
from .source import LINE_END, Options, Source

# Each format's reader, and the options that apply to it besides --keep-zeros.
FORMATS: dict[str, tuple[Callable[[Source, Options], Graph], tuple[str, ...]]] = {
    "mtx": (mtx.read_mtx, ("base", "undirected")),
    "rb": (boeing.read_boeing, ("undirected",)),
    "sms": (triplets.read_sms, ("undirected",)),
    "triplets": (triplets.read_cholmod, ("base", "undirected")),
    "mat": (matlab.read_matlab, ("member", "layout", "undirected")),
    "numpy": (arrays.read_numpy, ("member", "layout", "base", "undirected")),
    "judge": (judge.read_judge, ("base",)),
    "konect": (konect.read_konect, ("base", "undirected")),
    "dimacs": (dimacs.read_dimacs, ()),
    "pace": (dimacs.read_pace, ()),
    "metis": (metis.read_metis, ("undirected",)),
    "csv": (csv.read_csv, ("header", "layout", "separator", "base", "undirected", "keep", "drop")),
}
_ALIASES = {
    **dict.fromkeys(("mm", "matrixmarket", "matrix-market"), "mtx"),
    **dict.fromkeys(("hb", "rutherford-boeing", "harwell-boeing"), "rb"),
    **dict.fromkeys(("npy", "npz"), "numpy"),
    **dict.fromkeys(("asn", "col", "max"), "dimacs"),
    **dict.fromkeys(("tsv", "text", "edges", "edgelist", "table", "lists"), "csv"),
}
_BY_NETWORKX = "load it with NetworkX and Graph.from_networkx"
_BY_PAIRS = "load it in Python and call Graph.from_pairs"
_AS_MTX = "save its matrix as Matrix Market"
# Comments start with "*". The sections NAME, OBJSENSE and OBJNAME are optional, and precede ROWS.
_MPS = (
    rb"(?:(?:[*$]|name\b|obj(?:sense?|name)\b[ \t]*+(?:\s++(?!rows\b)\w)?)[^\r\n]*+\s++)*+"
    rb"rows[ \t]*+[\r\n]\s*+(?:[*$]|[nelg][ \t]|columns\b|\Z)"
)
_LP = (
    rb"(?:\\[^\r\n]*+\s++)*+(?:min|max)(?:imi[sz]e|imum)?[ \t]*+[\r\n]"
    rb"(?s:.*?)[\r\n][ \t]*+(?:subject to|such that|s\.?t\.?)[ \t]*+[\r\n]"
)
# Other sections or a program's output may come first, but not the header of an edge list that `write` saved.
_NEAR_TOP = rb"(?!left[,\t]right)(?:[^\r\n]{1,200}+\s++){0,20}?"
# A suffix and a first line that together identify a format that is not read.
_FOREIGN_SUFFIXES = {
    **dict.fromkeys((".mps", ".qps"), ("MPS", rb"[*$]|name\s|rows\s|objsen", _AS_MTX)),
    ".lp": ("a linear program in the LP format", rb"\\|/\*|min|max", _AS_MTX),
    ".hgr": ("an hMETIS hypergraph", rb"\d+[ \t]+\d+", _AS_MTX),
}
_BOEING_SUFFIX = re.compile(r"\.(?:rb|hb|[rcip][surhz][ae])")
_FOREIGN = (
    (
        "JSON or a Python literal",
        rb"""\{\s*(?:"[^"\n]*"|'[^'\n]*'|\d+)\s*:|\[\s*[\[{(]\s*["'\d]""",
        _BY_PAIRS,
    ),
    ("GraphML or GEXF", rb"(?s)(?:<[?!].{0,2000}?)?<(?:graphml|gexf)", _BY_NETWORKX),
    ("XML or HTML", rb"<\?xml|<!doctype|<html", "if it is a download, it may be an error page"),
    ("GML", rb"(?:(?:creator|version) .*\s+)*graph\s*\[\s", _BY_NETWORKX),
    ("DOT", rb"(?:strict\s+)?(?:di)?graph(?:\s+\S+|\s+\"[^\"\n]*\")?\s*\{(?!')", _BY_NETWORKX),
    ("Pajek", _NEAR_TOP + rb"\*vertices[ \t]+\d", _BY_NETWORKX),
    ("PETSc's text view", _NEAR_TOP + rb"(?:mat(?:rix)? object:|row \d+: +\(\d+, |zzz = zeros)", _AS_MTX),
    ("GDF or VNA", rb"nodedef>|\*(?:node|tie) data\s", _BY_PAIRS),
    ("LEDA", rb"leda\.graph", _BY_NETWORKX),
    ("graph6 or sparse6", rb">>(?:graph|sparse)6<<", _BY_NETWORKX),
    ("a multiline adjacency list", rb"\S+ \d+\s*[\r\n]\S+ \{(?:'.*)?\}\s", _BY_NETWORKX),
    ("an edge list of tuples", rb"\([^()\t\n]*, [^()\t\n]*\) [^\s#]", "put tabs between the labels"),
    ("TGF", rb"(?:\d+ [^\d\s].*\n)++#\r?\n\d+ \d+\s", _BY_PAIRS),
    ("N-Triples", rb"<\S+> <\S+> \S.* \.\s", _BY_PAIRS),
    ("LIBSVM", rb"[+-]?[\d.]+(?: [1-9]\d*:[-+.\de]+){2}", _AS_MTX),
    ("UCINET's DL", rb"dl[\s,]+n[rcm]?\s*=", _BY_PAIRS),
    ("LEMON's LGF or ARFF", rb"@(?:nodes|red_nodes)\s*[\r\n]|@relation\s", _BY_PAIRS),
    ("MPS", _MPS, _AS_MTX),
    ("a linear program in the LP format", _LP, _AS_MTX),
    ("a Git LFS pointer", rb"version https://git-lfs", "git lfs pull fetches the file"),
)
_DIMACS_BODY = re.compile(
    rb"(?:c\b.*\n)*(?:p .*\n(?:[cn]\b.*\n)*a \d+ \d+.*\n|(?:p .*\n)?(?:e \d+ \d+\n){2,}\Z)"
)
_INTEGERS = re.compile(rb"-?\d+(?:\s+-?\d+)*")
_LGL_VERTEX = re.compile(rb"#(?<![^\r\n]#)[ \t]*(\S+)[ \t]*(?![^\r\n])")
_LGL_NEIGHBOUR = re.compile(rb"[^\s,;|]+(?:\s+[-+]?[.\d][-+.\deE]*)?")
_SAMPLE_LINES = 200
_LGL_BYTES = 1 << 16
_LINES_FOR_JUDGE = 20
_HEADER_BYTES = 1 << 10


def canonical_format(name: str) -> str:
    """Return the format that a name or an alias stands for."""
    key = str(name).lower()
    if key not in FORMATS and key not in _ALIASES:
        raise unknown_name("--format", name, FORMATS)
    return _ALIASES.get(key, key)


def binary_format(source: Source) -> str | None:
    if source.data.startswith(arrays.MAGIC):
        return "numpy"
    return "mat" if matlab.MAGIC.match(source.data) or matlab.is_version_4(source.data) else None


def declared_format(source: Source) -> str | None:
    """Return the format that a text names in a banner, a header or a problem line."""
    comments = source.preamble()
    if any(map(mtx.BANNER.match, comments)):
        return "mtx"
    if comments and konect.BANNER.match(comments[0]):
        return "konect"
    if boeing.HEADER.search(LINE_END.sub(b"\n", source.data[:_HEADER_BYTES])):
        return "rb"
    if triplets.is_sms(source):
        return "sms"
    first = next((line.text for line in source.content(dimacs.COMMENTS)), b"")
    if dimacs.PROBLEM_LINE.match(first):
        return "pace" if dimacs.PACE_PROBLEM_LINE.match(first) else "dimacs"
    return None


def refuse_foreign(source: Source) -> None:
    """Raise InputError if the text starts like a format that is not read.

    The message suggests no flag, because reading such a file as CSV gives a wrong graph.
    """
    if not (opening := next(source.content((b"%", b"#", b"//")), None)):
        return
    by_suffix = [_FOREIGN_SUFFIXES[source.suffix]] if source.suffix in _FOREIGN_SUFFIXES else []
    for kind, pattern, advice in (*by_suffix, *_FOREIGN):
        if re.compile(pattern, re.IGNORECASE).match(source.data, opening.start):
            raise source.error(opening, f"this looks like {kind}, which is not read; {advice}")
    is_octave = any(comment.startswith(b"# type: ") for comment in source.preamble())
    if is_octave and len(re.findall(rb"(?m)^# name: .*\n# type: ", source.data)) > 1:
        raise source.error(opening, "this text file of Octave holds several variables; save it with -v7")
    if _is_lgl(source):
        raise source.error(opening, "this looks like LGL, which is not read; save it with igraph as NCOL")


def _is_lgl(source: Source) -> bool:
    """Return whether lines `# VERTEX` head lists of `NEIGHBOUR [WEIGHT]`, and are not comments among edges."""
    above, *parts = _LGL_VERTEX.split(source.data[:_LGL_BYTES])
    if above.strip() or source.suffix == ".lgl":
        return not above.strip()
    vertices, bodies = parts[::2], list(filter(None, map(bytes.strip, parts[1::2])))
    lists = [[line.strip() for line in body.splitlines() if line.strip()] for body in bodies]
    are_neighbours = all(_LGL_NEIGHBOUR.fullmatch(line) for lines in lists for line in lines)
    are_sets = all(len({line.split()[0] for line in lines}) == len(lines) for lines in lists)
    words_above_numbers = all(map(_INTEGERS.fullmatch, bodies)) and not all(map(bytes.isdigit, vertices))
    return len(lists) > 1 and are_neighbours and are_sets and not words_above_numbers


def guess_format(source: Source) -> str:
    """Return the format of a text that has no banner, judging by its suffix and the shape of its first lines."""
    head = [line.text.partition(b"#")[0].strip() for line in islice(source.content(), _SAMPLE_LINES)]
    if format := _announced_format(source, head):
        return format
    if not head or not _INTEGERS.fullmatch(head[0]):
        return "csv"
    if _is_metis(source, head):
        return "metis"
    if triplets.is_cholmod(source):
        return "triplets"
    first, *rest = (len(text.split()) for text in head)
    opening = rest[: _LINES_FOR_JUDGE - 1]
    if first == 3 and sum(width > 2 for width in opening) <= len(opening) / 2:
        return "mtx" if next(source.lines()).text.startswith(b"%") else "judge"
    if first == 3 and triplets.has_size_line(source):
        cause = "this line gives the rows, columns and count of the triplets below it, so it is not an edge"
        raise source.error(next(source.content()), cause, *triplets.other_readings(source))
    counts_rest = head[1:2] and head[1].isdigit() and int(head[1][:20]) >= len(rest) - 1  # `L R`, then `M`
    return "judge" if first == 2 and counts_rest and set(rest[1:]) == {2} else "csv"


def _announced_format(source: Source, head: list[bytes]) -> str | None:
    """Recognise a file whose banner or header is damaged. The CSV reader would accept it as a list of labels."""
    suffix = source.suffix
    has_arcs = suffix in (".asn", ".col", ".max") and any(re.match(rb"[ae]\s+\S+\s", text) for text in head)
    if has_arcs or _DIMACS_BODY.match(b"\n".join([*head, b""])):
        return "dimacs"
    if suffix in (".mtx", ".sms") and any(map(_INTEGERS.fullmatch, head[:3])):
        return suffix[1:]
    if _BOEING_SUFFIX.fullmatch(suffix) and any(
        re.fullmatch(rb"\d+(?: +\d+){3,4}", text) for text in head[:2]
    ):
        return "rb"
    return None


def _is_metis(source: Source, head: list[bytes]) -> bool:
    """Return whether the file is a METIS graph, valid or damaged. `head[0]` is a line of integers."""
    header, *rows = (text.split() for text in head)
    widths = set(map(len, rows))
    is_uniform = widths <= {2} or widths == {len(header)}  # the shape of an edge list
    if source.suffix not in metis.SUFFIXES:
        return not is_uniform and metis.looks_like_metis(source)
    if not 2 <= len(header) <= 4:
        return False
    if not rows or not widths <= {2, 3, 4} or metis.looks_like_metis(source):
        return True
    # Edge lists and judge files are named .graph too. Their first two numbers need not bound the rest.
    limit = max(int(word[:20]) for word in header[:2])
    in_range = all(word.isdigit() and 1 <= int(word[:20]) <= limit for words in rows for word in words[:2])
    if not in_range or len(rows) > limit or (len(header) == 3 and widths == {2}):
        return False
    if len(header) == 2:  # METIS would have no weights here, so a fraction points to an edge list
        return all(word.isdigit() for words in rows for word in words)
    return not is_uniform or bool(metis.HEADER.fullmatch(head[0]))
