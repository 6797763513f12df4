"""The files that make up a program, as they were when the command began.

Their digests tell a rebuilt program from the original, and their contents let a host that lacks them run a copy.
"""

import glob
import hashlib
import os
import platform
import re
import shutil
import socket
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...generators import InputError
from ..plugins.copies import private_copy
from ..plugins.imports import local_files

MAX_COPIED_BYTES = 64 << 20

_SOURCES = {".c", ".cc", ".cpp", ".cxx", ".rs", ".go", ".kt", ".cs", ".hs"}
_SHELL_WORDS = {"|", "<", ">", ">>", "2>", "&&", "||", ";"}


@dataclass(frozen=True)
class ProgramFile:
    """`name` is the path as the command gives it. Only a file with a relative path has its `content` kept."""

    name: str
    on_path: bool
    digest: str
    content: bytes | None = field(repr=False)

    def path(self, folder: Path) -> Path:
        return Path(shutil.which(self.name) or self.name) if self.on_path else folder / self.name

    def is_in(self, folder: Path) -> bool:
        try:
            return _digest(self.path(folder)) == self.digest
        except OSError:
            return False


@dataclass(frozen=True)
class ProgramFiles:
    folder: Path
    files: tuple[ProgramFile, ...]  # the executable first
    host: str
    system: str

    @classmethod
    def read(cls, words: Sequence[str], folder: Path, program_name: str) -> "ProgramFiles":
        executable, *arguments = words
        _check_command(executable, arguments, folder)
        names = [executable, *_named_files(arguments, folder)]
        files, bytes_left = [], MAX_COPIED_BYTES
        try:
            for name in dict.fromkeys([*names, *_imported_files(names, folder)]):
                file = ProgramFile(name, name == executable and "/" not in name, "", None)
                path = file.path(folder)
                is_copied = (
                    not (file.on_path or Path(name).is_absolute()) and path.stat().st_size <= bytes_left
                )
                content = path.read_bytes() if is_copied else None
                digest = _digest(path) if content is None else hashlib.sha256(content).hexdigest()
                files.append(replace(file, digest=digest, content=content))
                bytes_left -= len(content or b"")
        except OSError as error:
            raise InputError(
                f"cannot read {error.filename}, of the program {program_name}: {error.strerror}"
            ) from error
        return cls(folder, tuple(files), socket.gethostname(), _system())

    def changed_in(self, folder: Path) -> str | None:
        """Return the name of a file that is missing there or has another content, if there is one."""
        return next((file.name for file in self.files if not file.is_in(folder)), None)

    def find_folder(self) -> Path:
        """Return the folder to run in: the program's own, or a copy on a host that does not have the program."""
        host = socket.gethostname()
        if self.folder.is_dir() and (host == self.host or not self.changed_in(self.folder)):
            return self.folder
        if self.files[0].content is not None and _system() != self.system:
            raise InputError(f"{self.files[0].name} is for {self.system}, and the host {host} is {_system()}")
        copy = private_copy(
            {Path(file.name): file.content for file in self.files if file.content is not None}
        )
        if name := self.changed_in(copy):
            raise InputError(
                f"on the host {host}, {name} is missing or is not the file that the command began with. "
                f"Only files with a relative path are copied to other hosts, up to {MAX_COPIED_BYTES >> 20} MB in all"
            )
        return copy

    def stamps(self, folder: Path) -> list[tuple[int, int, int]] | None:
        """Return numbers that change whenever a file is written or replaced, and cost less than its digest."""
        try:
            statuses = [file.path(folder).stat() for file in self.files]
        except OSError:
            return None
        return [(status.st_ino, status.st_ctime_ns, status.st_size) for status in statuses]


def _check_command(executable: str, arguments: list[str], folder: Path) -> None:
    path = folder / executable
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder} for {executable} to run in")
    if word := min(_SHELL_WORDS.intersection(arguments), default=None):
        raise InputError(
            f"no shell runs {executable}, so {word!r} has no effect; the graph is given on standard input"
        )
    if shutil.which(path if "/" in executable else executable):
        return
    if not path.is_file():
        raise InputError(
            f"there is no program {executable!r} {f'in {folder}' if '/' in executable else 'on the PATH'}"
        )
    if path.suffix in _SOURCES:
        raise InputError(f"{executable} is source code; compile it, and give the executable")
    if os.access(path, os.X_OK):
        raise InputError(f"{executable!r} is not on the PATH; write ./{executable}")
    raise InputError(
        f"{executable} is not executable; chmod +x it, or put its interpreter first in the command"
    )


def _named_files(arguments: list[str], folder: Path) -> Iterator[str]:
    """Yield the files in the arguments, also after `=` or in a class path, and those of a module or a Java class."""
    pieces = [
        piece for word in arguments for piece in dict.fromkeys([word, *re.split("[=:]", word)]) if piece
    ]
    yield from (piece for piece in pieces if os.path.isfile(folder / piece))  # noqa: PTH113
    patterns = []
    for word in (word for word in arguments if re.fullmatch(r"\w[\w.]{0,200}", word)):
        if "-m" in arguments:
            top = word.partition(".")[0]
            patterns += [f"{top}.py", f"{top}/**/*.py"]
        main = f"{word.replace('.', '/')}.class"
        roots = [root for root in (".", *pieces) if os.path.isfile(folder / root / main)]  # noqa: PTH113
        patterns += [f"{glob.escape(root)}/**/*.class" for root in roots]
    for pattern in patterns:
        yield from sorted(map(os.path.normpath, glob.glob(pattern, root_dir=folder, recursive=True)))  # noqa: PTH207


def _imported_files(names: list[str], folder: Path) -> Iterator[str]:
    """Yield the modules that the Python scripts among these files import from their own folders."""
    for script in (Path(name) for name in names if name.endswith(".py") and (folder / name).is_file()):
        for module in local_files(folder / script)[1:]:
            yield str(script.parent / os.path.relpath(module, folder / script.parent))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _system() -> str:
    return f"{platform.system()} {platform.machine()}"
