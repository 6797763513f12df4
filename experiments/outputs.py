"""The rule for every command that writes a folder: it replaces only what it wrote, or else refuses before any work."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path

from ..generators import InputError
from ..generators.files.atomic import drafts, replace_file
from ..generators.wording import listed

_OTHER_OUT = "choose another --out"


def claim(
    folder: Path,
    patterns: Iterable[str],
    is_ours: Callable[[Path], bool],
    advice: str = _OTHER_OUT,
) -> None:
    """Raise InputError if a file that the command may write belongs to someone else. Otherwise remove old drafts.

    `patterns` are glob patterns, from the folder, for every name that the command may write.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; the output needs a folder")
    patterns = list(patterns)
    found = {path for pattern in patterns for path in folder.glob(pattern)}
    if foreign := sorted(str(path.relative_to(folder)) for path in found if not is_ours(path)):
        raise InputError(
            f"this would replace {listed(foreign)} in {folder}, which matchbench did not write or you have edited; "
            f"move {'it' if len(foreign) == 1 else 'them'}, or {advice}"
        )
    remove_drafts(folder, patterns)


def remove_drafts(folder: Path, patterns: Iterable[str]) -> None:
    """Delete the `.part` files that a killed command left while it was writing files with these names."""
    for pattern in patterns:
        for draft in drafts(folder, pattern):
            draft.unlink(missing_ok=True)


class OutputFolder:
    """A folder that one command shares with the user. A hidden record lists the hash of each file that it wrote.

    The record only grows, and gains a file's line before the file appears. So neither an interruption nor a second
    command in the same folder can leave a file of ours unrecorded.
    """

    def __init__(self, folder: Path, command: str, force: bool | None = None) -> None:
        """`force` is the value of the command's --force, or None if it has no such flag."""
        self.folder, self._force = folder, force
        self._record = self.folder / f".matchbench-{command}"
        self._advice = _OTHER_OUT if force is None else "add --force"

    def claim(self, patterns: Iterable[str]) -> None:
        if self._record.is_symlink():
            raise InputError(f"{self._record} is a link, and matchbench never writes through one; remove it")
        claim(self.folder, patterns, lambda path: bool(self._force) or self._wrote(path), self._advice)

    def write(self, name: str, content: bytes) -> Path:
        """Write a file, whose name must hold no wildcard. It is checked again, since the work may have taken long."""
        self.claim([name])
        self.folder.mkdir(parents=True, exist_ok=True)
        if (line := _line(name, content)) not in self._lines():
            with self._record.open("a", encoding="utf-8") as record:
                record.write(f"{line}\n")
        with replace_file(self.folder / name) as file:
            file.write(content)
        return self.folder / name

    def remove_all_but(self, kept: Iterable[str]) -> None:
        """Delete the other files that the command wrote earlier, unless the user has edited them."""
        recorded = {line.partition("  ")[2] for line in self._lines()} - set(kept)
        for path in list(self.folder.iterdir()):
            if path.name in recorded and self._wrote(path):
                path.unlink()

    def _wrote(self, path: Path) -> bool:
        is_plain_file = path.is_file() and not path.is_symlink()
        return is_plain_file and _line(path.name, path.read_bytes()) in self._lines()

    def _lines(self) -> list[str]:
        return self._record.read_text("utf-8", "replace").splitlines() if self._record.is_file() else []


def _line(name: str, content: bytes) -> str:
    """Return a file's line in the record. Line ends do not count, since Git may convert them."""
    digest = hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
    return f"{digest[:16]}  {name}"
