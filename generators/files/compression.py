"""gzip, bzip2 and xz: detected from the content when reading, and chosen by the suffix when writing."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import PurePath
from typing import Any, BinaryIO

from ..errors import InputError
from ..limits import available_memory

_SUFFIXES = (".gz", ".bz2", ".xz")
_COMPRESSIONS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_MAX_LAYERS = 3  # a web server may compress a compressed file again
_CHUNK_BYTES = 1 << 24
_MEMORY_PER_BYTE = 4  # the text, a decoded copy of it, and the graph that it holds


@contextmanager
def decompressing(data: bytes) -> Iterator[BinaryIO]:
    """Yield the data as a stream that is uncompressed as it is read. Damage raises InputError."""
    stream: BinaryIO = io.BytesIO(data)
    compression = "file's"
    try:
        for _ in range(_MAX_LAYERS):
            head = peek(stream)
            for name, (magic, open_compressed) in _COMPRESSIONS.items():
                if re.match(magic, head):
                    compression, stream = name, open_compressed(stream)
        yield stream
    except EOFError:
        raise InputError(f"the {compression} data is cut short") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the {compression} data is damaged ({error})") from None


def peek(stream: BinaryIO) -> bytes:
    """Return the first bytes of a stream, and rewind it."""
    head = stream.read(512)
    stream.seek(0)
    return head


def compressing(file: BinaryIO, name: str) -> AbstractContextManager[Any]:
    """Wrap `file` in the compression that `name` ends in. The gzip header gets no file name or time."""
    match PurePath(name).suffix.lower():
        case ".gz":
            return gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0)
        case ".bz2":
            return bz2.BZ2File(file, "wb")
        case ".xz":
            return lzma.LZMAFile(file, "wb", preset=1)
    return nullcontext(file)


def format_suffix(name: str) -> str:
    """Return the suffix that names a file's format: ".mtx" for "a.MTX.gz"."""
    path = PurePath(name.lower())
    return PurePath(path.stem).suffix if path.suffix in _SUFFIXES else path.suffix


def read_all(file: BinaryIO) -> bytes:
    """Read a stream of unknown length, and stop as soon as it is too large for the memory."""
    if isinstance(file, io.BytesIO):  # its bytes are shared, not copied
        check_memory(len(data := file.read()), held=len(data))
        return data
    content = io.BytesIO()
    while piece := file.read(_CHUNK_BYTES):
        if not isinstance(piece, bytes):
            raise InputError("the file must be opened in binary mode")
        content.write(piece)
        check_memory(content.tell(), held=content.tell())
    return content.getvalue()


def check_memory(size: int, held: int = 0) -> None:
    """Raise InputError if `size` bytes are too many to read. `held` of them are already in memory."""
    if size > _CHUNK_BYTES and _MEMORY_PER_BYTE * size > (room := available_memory() + held):
        raise InputError(
            f"{size / 2**30:.2f} GiB or more of data are too much to read "
            f"in the {room / 2**30:.2f} GiB of available memory"
        )
