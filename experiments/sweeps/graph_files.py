"""Find the graph files that a sweep's `file` stands for: one file, the matches of a pattern, or a folder's graphs."""

import glob
import os
import re
from collections.abc import Callable
from pathlib import Path

from ...generators.errors import InputError, hint
from ...generators.wording import listed

_GRAPH_SUFFIXES = {
    *(".mtx", ".rb", ".sms", ".mat", ".npz", ".npy"),
    *(".in", ".csv", ".tsv", ".edges", ".gr", ".graph"),
    *(".tar", ".tgz", ".zip"),
}
_INDEX_BYTES = 1 << 16  # how much of a table is searched for the names of other files


def file_names(file: Path, base: Path, on_note: Callable[[str], object]) -> list[str]:
    """Return the sorted paths of the files. Like `file`, a relative path starts from `base`."""
    pattern = os.path.expanduser(file)  # noqa: PTH111
    path = base / pattern
    if path.is_dir():
        return [str(Path(pattern, each.name)) for each in graphs_in_folder(path, on_note)]
    names = [pattern] if path.is_file() else glob.glob(pattern, root_dir=base, recursive=True)  # noqa: PTH207
    names = sorted(name for name in names if (base / name).is_file())
    if not names:
        beside = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"file: nothing matches {str(path)!r}{hint(path.name, beside)}")
    return names


def graphs_in_folder(folder: Path, on_note: Callable[[str], object]) -> list[Path]:
    """Return the files that have the suffix of a graph format. A note names the others."""
    files = sorted(each for each in folder.iterdir() if each.is_file())
    chosen = [
        each
        for each in files
        if _GRAPH_SUFFIXES.intersection(each.suffixes) and "readme" not in each.name.lower()
    ]
    names = {each.name for each in chosen}
    chosen = [each for each in chosen if not _is_index(each, names - {each.name})]
    if not chosen:
        raise InputError(
            f"no file in {folder} has the suffix of a graph format; give a pattern, such as '{folder}/*'"
        )
    if others := [each.name for each in files if each not in chosen]:
        on_note(f"{folder}: passing over {listed(others)}; a pattern can name any file")
    return chosen


def _is_index(file: Path, others: set[str]) -> bool:
    """Whether a file is a table that lists other graph files of its folder. It could be misread as an edge list."""
    if file.suffix not in (".csv", ".tsv"):
        return False
    with file.open("rb") as table:
        head = table.read(_INDEX_BYTES).decode(errors="replace")
    return not others.isdisjoint(re.split(r'[,;"\t\r\n]', head))
