"""`.drawn.json`: which files matchbench drew in a results folder, and a hash of everything that they depend on.

If the hash has changed, or a file is missing or edited, all files of that format are drawn again. A file
that the record does not list is the user's. Without a record, as in a clone, the standard names are matchbench's.
"""

import functools
import hashlib
import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from importlib import metadata
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...generators import InputError
from ...generators.files.atomic import replace_file
from ..frames import folder as files
from ..frames.results import Results
from ..outputs import claim, remove_drafts
from ..plots import FORMATS

# Glob patterns for the stem of every plot that `standard_pictures` can return.
_MEASURE_STEMS = ("phases", "seconds", "edge-scans", "memory")
_STEMS = (
    *_MEASURE_STEMS,
    *(f"{stem}-by-*" for stem in _MEASURE_STEMS),
    *(f"profile-{stem}" for stem in _MEASURE_STEMS),
    *(
        "phases-per-sqrt-v",
        "metric-*",
        "effects-*",
        "start-quality-by-*",
        "convergence",
        "path-length",
        "augmentations",
        "profile",
    ),
)
_PACKAGES = ("generators", "variants", "experiments")
_SOURCE_SUFFIXES = (".py", ".html", ".css", ".js")
_LIBRARIES = ("jinja2", "matplotlib", "numpy", "pandas", "pillow")


class _DrawnFiles(NamedTuple):
    inputs: str  # the hash of the inputs when the files were drawn
    files: dict[str, str]  # the hash of each file's content, by its path within the folder


def claim_drawings(folder: Path) -> list[str]:
    """Refuse a sweep that would draw over the user's files. Return the formats that it is to keep up to date."""
    check_plots_folder(folder)
    entries = _entries_of(folder) if (folder / files.PROVENANCE).exists() else {}
    formats = [format for format in FORMATS if format == "png" or format in entries]
    patterns = [pattern for format in (*formats, "html") for pattern in _patterns(format)]
    _claim(folder, patterns, entries)
    remove_drafts(folder, [files.DRAWN, *(pattern for format in FORMATS for pattern in _patterns(format))])
    return formats


def start_record(folder: Path) -> None:
    """Give a new results folder an empty record, so that the files already in it are known to be the user's."""
    if not (folder / files.PROVENANCE).exists():
        _write_if_changed(folder / files.DRAWN, b"{}\n")


def check_plots_folder(folder: Path) -> None:
    """Raise InputError if the plots of this results folder would be written somewhere else, or cannot be."""
    plots = folder / files.PLOTS
    if plots.is_symlink():
        raise InputError(
            f"{plots} is a symbolic link, and matchbench does not write through links; remove the link, and "
            "a folder will be made in its place"
        )
    if plots.exists() and not plots.is_dir():
        raise InputError(f"{plots} is not a folder, so the plots cannot be written there; move it away")


def _claim(folder: Path, patterns: Iterable[str], entries: Mapping[str, _DrawnFiles]) -> None:
    ours = {folder / name for entry in entries.values() for name in entry.files}
    claim(folder, patterns, ours.__contains__)


def _patterns(format: str) -> list[str]:
    return [files.REPORT] if format == "html" else [f"{files.PLOTS}/{stem}.{format}" for stem in _STEMS]


class Manifest:
    """The drawn files of one folder. There is an entry for each format of the plots, and one for the report."""

    def __init__(self, results: Results) -> None:
        self._folder = results.folder
        self._inputs = _hash(_inputs(results))
        self._entries = _entries_of(results.folder)

    def paths(self, format: str) -> list[Path]:
        return [self._folder / name for name in self._entries[format].files]

    def is_current(self, format: str) -> bool:
        entry = self._entries.get(format)
        if entry is None or entry.inputs != self._inputs:
            return False
        return all(_file_has(self._folder / name, digest) for name, digest in entry.files.items())

    def write(self, format: str, contents: Mapping[str, bytes]) -> None:
        """Write all the files of a format, and delete the ones drawn earlier that no longer apply.

        A file that the user has edited since it was drawn is never deleted.
        """
        _claim(self._folder, contents, self._entries)
        earlier = self._entries.get(format, _DrawnFiles("", {})).files
        if contents.keys() - earlier.keys():  # list them first, so that an interruption leaves none unlisted
            self._record(format, _DrawnFiles("", dict.fromkeys(contents, "") | earlier))
        for name, content in contents.items():
            _write_if_changed(self._folder / name, content)
        for name, digest in earlier.items():
            if name not in contents and _file_has(self._folder / name, digest):
                (self._folder / name).unlink()
        digests = {name: _hash([content]) for name, content in contents.items()}
        self._record(format, _DrawnFiles(self._inputs, digests))

    def _record(self, format: str, entry: _DrawnFiles) -> None:
        self._entries[format] = entry
        entries = {each: self._entries[each]._asdict() for each in sorted(self._entries)}
        _write_if_changed(self._folder / files.DRAWN, json.dumps(entries, indent=1).encode() + b"\n")


def _entries_of(folder: Path) -> dict[str, _DrawnFiles]:
    """Read the record. If there is none, list the files with standard names, as out of date and never to be deleted."""
    if (recorded := _read_entries(folder / files.DRAWN)) is not None:
        return recorded
    entries = {}
    for format in (*FORMATS, "html"):
        found = [path for pattern in _patterns(format) for path in folder.glob(pattern)]
        if found:
            entries[format] = _DrawnFiles("", {path.relative_to(folder).as_posix(): "" for path in found})
    return entries


def _read_entries(path: Path) -> dict[str, _DrawnFiles] | None:
    """Return None if the record is missing or damaged."""
    entries = {}
    try:
        for format, entry in json.loads(path.read_bytes()).items():
            # Release 0.2 kept a list of two hashes for each file, with the hash of the content last.
            digests = {
                name: digest[-1] if isinstance(digest, list) else digest
                for name, digest in entry["files"].items()
            }
            if all(_is_output(name, format) for name in digests):
                entries[format] = _DrawnFiles(entry["inputs"], digests)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    return entries


def _is_output(name: str, format: str) -> bool:
    """A folder may come from anyone, so its manifest must not be able to name a file that we do not draw."""
    if format == "html":
        return name == files.REPORT
    path = PurePosixPath(name)
    return str(path.parent) == files.PLOTS and path.suffix == f".{format}"


def _file_has(path: Path, digest: str) -> bool:
    """Return whether `path` is a regular file, not a link, whose content has this hash."""
    return path.is_file() and not path.is_symlink() and _hash([path.read_bytes()]) == digest


def _write_if_changed(path: Path, content: bytes) -> None:
    if not _file_has(path, _hash([content])):
        with replace_file(path) as file:
            file.write(content)


def _hash(parts: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(len(part).to_bytes(8) + part)
    return digest.hexdigest()[:16]


def _inputs(results: Results) -> Iterator[bytes]:
    yield _code_hash().encode()
    spec = results.folder / files.SPEC
    yield spec.read_bytes() if spec.is_file() else b""
    yield json.dumps(dict(results.provenance), sort_keys=True).encode()
    for frame in (results.runs, results.phases):
        for name, column in frame.items():
            yield str(name).encode()
            if pd.api.types.is_numeric_dtype(column):
                yield column.to_numpy(float, na_value=np.nan).tobytes()
            else:
                yield ascii(np.asarray(column).tolist()).encode()


@functools.cache
def _code_hash() -> str:
    """Hash all of matchbench's source, and the versions of Python and of the libraries that draw."""
    root = Path(__file__).parents[2]
    paths = sorted(path for package in _PACKAGES for path in (root / package).rglob("*"))
    sources = [path.read_bytes() for path in paths if path.suffix in _SOURCE_SUFFIXES and path.is_file()]
    versions = [sys.version, *map(metadata.version, _LIBRARIES)]
    return _hash([*sources, *map(str.encode, versions)])
