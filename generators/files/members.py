"""Decide which file of an archive is the graph, from the names of the files alone."""

import re
from pathlib import PurePosixPath

from ..errors import InputError
from .compression import format_suffix
from .source import Source, named_member, only_candidate, quote_names

_MAC_METADATA = re.compile(r"(?i)(?:^|/)(?:__macosx/|\._|\.ds_store$)")
_HIDDEN = re.compile(r"(?i)(?:^|/)(?:\.[^./]|thumbs\.db$|desktop\.ini$)")
_DOCUMENT_SUFFIX = re.compile(r"\.(?:html?|md|rst|pdf|png|jpe?g|gif|svg|bib|cff)")
_DATA_SUFFIX = re.compile(
    r"\.(?:csv|tsv|tab|dat|data|edges|edgelist|el|adjlist|in|judge|mtx|mm|rb|hb|[rcip][surhz]a|mat|np[yz]|sms|tri"
    r"|m?graph|metis|gr|asn|col|max|json|gml|graphml|net|xlsx?)"
)
_PROJECT_DOCUMENT = re.compile(r"(?i)(?:licen[cs]e|copying|citation|changelog)(?![a-z])")
_MAX_MAIN_FILES = 100


def is_mac_metadata(name: str) -> bool:
    """Return whether macOS added this file when it packed the archive."""
    return bool(_MAC_METADATA.search(name))


def could_be_graph(name: str) -> bool:
    """Return False for hidden files and documentation. A file with a data suffix is never documentation."""
    suffix, stem = format_suffix(name), re.sub(r"(?i)\.txt$", "", PurePosixPath(name).name)
    if _HIDDEN.search(name) or _DOCUMENT_SUFFIX.fullmatch(suffix):
        return False
    if _DATA_SUFFIX.fullmatch(suffix):
        return True
    if re.match(r"(?i)readme(?![a-z])", stem):
        return False
    # LICENSE-MIT and citation.txt are documentation, but citation_edges.txt is not.
    return not (_PROJECT_DOCUMENT.match(stem) if stem.isupper() else _PROJECT_DOCUMENT.fullmatch(stem))


def choose_file(source: Source, names: list[str], member: str | None) -> tuple[str, str | None]:
    """Return the file to read, and the variable to read from that file if --member names one.

    `member` is a file's path, the end of its path, FILE:VARIABLE, or a variable of the only graph file.
    """
    if member is None:
        return _only_graph_file(source, names), None
    for file, variable in ((member, None), member.rpartition(":")[::2]):
        found = [name for name in names if name == file]
        found = found or [name for name in names if f"/{name}".endswith(f"/{file}")]
        if len(found) > 1:
            raise InputError(f"--member fits more than one file: {quote_names(found)}; give the whole path")
        if found:
            return found[0], variable
    candidates = _candidates(names)
    if len(candidates) == 1 and format_suffix(candidates[0]) in (".mat", ".npz"):
        return _only_graph_file(source, names), member
    return named_member(member, names), None


def _only_graph_file(source: Source, names: list[str]) -> str:
    """Return the only candidate, with a note that names any skipped file that may hold a graph too."""
    name = only_candidate(_candidates(names), names, "graph file")
    if others := [other for other in names if other != name and _may_hold_data(other)]:
        source.note(
            None, f"read {quote_names([name])}, and not {quote_names(others)}; --member picks another"
        )
    return name


def _may_hold_data(name: str) -> bool:
    is_citation = PurePosixPath(name.lower()).name in ("citation", "citation.txt")  # may be a graph
    return is_citation or bool(_DATA_SUFFIX.fullmatch(format_suffix(name)))


def _candidates(names: list[str]) -> list[str]:
    paths = {name: PurePosixPath(name) for name in names if could_be_graph(name)}
    mains = [path for path in paths.values() if _is_main_file(path)]
    if len(mains) >= _MAX_MAIN_FILES:  # the choice is ambiguous anyway, so skip the quadratic comparison
        return list(paths)
    return [name for name, path in paths.items() if not any(_is_companion(path, main) for main in mains)]


def _is_main_file(path: PurePosixPath) -> bool:
    """Return whether the file is named as KONECT, SuiteSparse or Network Repository name their graphs."""
    return path.name.startswith("out.") or path.suffix in (".mtx", ".rb", ".edges")


def _is_companion(path: PurePosixPath, main: PurePosixPath) -> bool:
    """Return whether `path` is one of the extra files that a collection ships with the graph in `main`."""
    if path == main or path.parent != main.parent:
        return False
    if main.name.startswith("out."):  # KONECT
        return path.name.startswith(("meta.", "ent.", "rel."))
    if path.stem == main.stem:  # SuiteSparse's description, and Network Repository's attributes
        return bool(re.fullmatch(r"\.(?:nodes|types|(?:node|link|edge|graph)_\w+)", path.suffix)) or (
            (main.suffix, path.suffix) == (".rb", ".txt")
        )
    # SuiteSparse has NAME/NAME.mtx, and NAME/NAME_ANYTHING for right-hand sides, coordinates and the like.
    extras = r"_.+" if main.parent.name == main.stem else r"_(?:b|x|coord|nodename)"
    return bool(re.fullmatch(re.escape(main.stem) + extras, path.stem))
