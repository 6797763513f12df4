"""Take the graph file out of a tar or zip archive, in memory. `members` decides which file that is."""

import io
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath
from typing import BinaryIO, cast

from ..errors import InputError
from .compression import check_memory, decompressing, format_suffix, peek, read_all
from .members import choose_file, could_be_graph, is_mac_metadata
from .source import Source, printable_name, quote

_TAR = re.compile(rb"(?s).{257}ustar(?:[\x00 ]{2}|\x0000)")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_ADVICE = "unpack the file that you want to read"


def open_input(source: Source, member: str | None) -> tuple[Source, str | None]:
    """Decompress the source, and take the graph file out of an archive.

    Also return the part of `member` that is left for the file's own reader: the name of a variable, or None.
    """
    with decompressing(source.data) as stream:
        if _TAR.match(peek(stream)):
            return _from_tar(source, stream, member)
        source = replace(source, data=read_all(stream))
    if source.data.startswith(_ZIP) and not _is_npz(source, member):  # the NumPy reader takes an .npz whole
        return _from_zip(source, member)
    return source, member


def _open_file(archive: Source, file: str, variable: str | None, data: bytes) -> tuple[Source, str | None]:
    name = f"{archive.name}: {printable_name(file)}"
    with decompressing(data) as stream:
        source = Source(name, read_all(stream), archive.on_note, format_suffix(file))
    if _TAR.match(source.data) or (source.data.startswith(_ZIP) and not _is_npz(source, variable)):
        raise InputError(f"{name}: an archive within an archive is not read; {_ADVICE}")
    return source, variable


def _from_tar(source: Source, stream: BinaryIO, member: str | None) -> tuple[Source, str | None]:
    """Read the stream in one pass. Each file's size is checked against the memory before its data is read."""
    files, total = {}, 0
    bounded = _BoundedStream(stream)
    with _opening("tar"), tarfile.open(fileobj=cast(BinaryIO, bounded), mode="r:") as archive:
        for info in archive:
            if info.size < 0:
                raise tarfile.ReadError("a negative size")
            check_memory(total := total + info.size)
            if info.isfile() and not is_mac_metadata(info.name) and (file := archive.extractfile(info)):
                files[info.name] = file.read()
    _check_tar_end(source, stream, bounded.last_read)
    name, variable = choose_file(source, list(files), member)
    return _open_file(source, name, variable, files[name])


def _check_tar_end(source: Source, stream: BinaryIO, last_header: bytes) -> None:
    """Require the end marker, two blocks of zeros, since tarfile also stops silently at a damaged header.

    The marker is followed by padding up to a whole record, which some writers fill with stale bytes.
    """
    n_padding = -(stream.tell() + tarfile.BLOCKSIZE) % tarfile.RECORDSIZE
    rest = read_all(stream)  # reading to the end also verifies the checksum of any compression
    if last_header != bytes(tarfile.BLOCKSIZE) or not rest or any(rest[: tarfile.BLOCKSIZE]):
        raise InputError("the tar archive is damaged or cut short")
    if rest[tarfile.BLOCKSIZE + n_padding :].strip(b"\0"):
        source.note(None, "ignored the data after the end of the tar archive, which may be a second archive")


def _from_zip(source: Source, member: str | None) -> tuple[Source, str | None]:
    with _opening("zip"), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        files = _zip_files(archive)
        name, variable = choose_file(source, list(files), member)
        _check_readable(files[name])
        with archive.open(files[name]) as file:
            data = file.read(files[name].file_size)
    return _open_file(source, name, variable, data)


def _is_npz(source: Source, member: str | None) -> bool:
    """Return whether a zip archive holds only arrays, apart from documentation that --member does not name."""
    with _opening("zip"), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        files = _zip_files(archive)
    arrays = [info for name, info in files.items() if name.endswith(".npy")]
    others = [name for name in files if not name.endswith(".npy")]
    if not arrays or member in others or any(map(could_be_graph, others)):
        return False
    for info in arrays:
        _check_readable(info)
    return True


def _zip_files(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """Return the files by name, without folders and macOS metadata. Refuse a workbook, and too much data."""
    entries = {info.filename.replace("\\", "/"): info for info in archive.infolist()}
    if _WORKBOOK_PARTS & set(entries):
        raise InputError("this is a workbook; save the sheet as CSV, or load it with pandas")
    check_memory(sum(info.file_size for info in archive.infolist()))
    # Some tools write a folder's entry without the final slash.
    parents = {str(parent) for name in entries for parent in PurePosixPath(name).parents}
    return {
        name: info
        for name, info in entries.items()
        if not (name.endswith("/") or name in parents or _has_folder_attribute(info) or is_mac_metadata(name))
    }


def _has_folder_attribute(info: zipfile.ZipInfo) -> bool:
    is_folder = info.external_attr & stat.FILE_ATTRIBUTE_DIRECTORY or stat.S_ISDIR(info.external_attr >> 16)
    return bool(is_folder) and not info.file_size


def _check_readable(info: zipfile.ZipInfo) -> None:
    # With any other method, zipfile would keep inflating past the size that the archive states.
    if info.flag_bits & 1 or info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(
            f"{quote(info.filename)} is encrypted, or compressed by a method other than deflate; {_ADVICE}"
        )


@contextmanager
def _opening(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        *(tarfile.TarError, zipfile.BadZipFile, zlib.error),
        *(EOFError, OverflowError, RuntimeError, ValueError, LookupError),
    ) as error:
        advice = "; if it is a workbook, save the sheet as CSV" if kind == "zip" else ""
        raise InputError(
            f"the {kind} archive is damaged or cut short ({quote(str(error))}){advice}"
        ) from None


class _BoundedStream:
    """A stream for tarfile that checks each read against the memory, since a header may state any length."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.seek, self.tell = stream.seek, stream.tell
        self.last_read = b""

    def read(self, size: int) -> bytes:
        if size < 0:
            raise tarfile.ReadError("a negative size")
        check_memory(size)
        self.last_read = self._stream.read(size)
        return self.last_read
