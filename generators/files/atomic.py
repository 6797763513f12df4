"""Write a file atomically, so that a failure never leaves it half-written."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

_NAME_KEPT = 100  # characters of a file's name in the name of its draft


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write to a path that the user named. A link is followed, and a pipe or a device is written in place."""
    if Path(path).exists() and not Path(path).is_file():
        with Path(path).open("wb") as file:
            yield file
    else:
        with _replacing(Path(path).resolve(), path) as file:
            yield file


@contextmanager
def replace_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write to a path that matchbench chose. A link there is replaced, and the file it points to is left alone."""
    with _replacing(Path(path), path) as file:
        yield file


def drafts(folder: Path, pattern: str) -> Iterator[Path]:
    """Yield the drafts that killed processes have left, of the files that a glob pattern matches in a folder."""
    parent, name = os.path.split(pattern)
    found = (folder / parent).glob(f".{name[:_NAME_KEPT]}.*.part")
    return (path for path in found if path.suffixes[-2][1:].isdigit())


@contextmanager
def _replacing(target: Path, shown: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a draft, which takes the place of `target` only if the block ends without an error."""
    draft = target.with_name(f".{target.name[:_NAME_KEPT]}.{os.getpid()}.part")
    try:
        draft.unlink(missing_ok=True)
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists() and not target.is_symlink():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.errno is None or error.filename not in (None, str(draft)):
            raise
        raise OSError(error.errno, error.strerror, os.fspath(shown)) from error
    finally:
        if draft.exists():
            draft.unlink()
