"""Detect the encoding of a text file, and decode it."""

import codecs
import re
from dataclasses import replace

from ..errors import InputError
from .source import Source

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV, or load it with pandas",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip, bzip2 or xz",
    rb"7z\xbc\xaf|Rar!\x1a|\x1f\x9d": "packed with 7-Zip, RAR or compress; unpack it",
    rb"\x80[\x02-\x05]": "a pickle, which is never loaded; write the graph as an edge list",
    rb"Octave-1-[LB]": "a binary file of Octave, which is not read; save it with -v7",
    rb"PAR1\x15|ARROW1\x00|\x89HDF": "Parquet, Arrow or HDF5; load it with pandas and Graph.from_pairs",
}


def check_encoding(encoding: str) -> None:
    """Raise InputError unless `encoding` names a text encoding."""
    try:
        "a".encode(encoding)
    except (LookupError, ValueError, TypeError):
        raise InputError(f"unknown --encoding {encoding!r}; try utf-8, utf-16, cp1252 or shift_jis") from None


def recode(source: Source, encoding: str | None) -> Source:
    """Return the source in UTF-8 if its encoding is given or detected, and unchanged otherwise."""
    data = source.data
    for magic, kind in _NOT_TEXT.items():
        if re.match(magic, data):
            raise InputError(f"{source.name}: this is {kind}")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    if encoding := marked or encoding or _unmarked_wide_encoding(data[:4096]):
        data = _decode(source, encoding).lstrip("\ufeff").encode(errors="replace")
    recoded = replace(source, data=data.removesuffix(b"\x1a"))  # DOS ends a file with Ctrl-Z
    if (offset := data.find(b"\0")) >= 0:
        raise source.error(
            recoded.line_number(offset), "a NUL byte: the file is damaged, is not text, or needs --encoding"
        )
    if next(recoded.lines(), None) is None:
        raise source.error(1, "the file is empty")
    return recoded


def decode_text(source: Source) -> str:
    """Decode a source from `recode`, guessing a code page if it is not UTF-8. Numeric formats skip this step."""
    try:
        return source.data.decode()
    except UnicodeDecodeError as error:
        line = source.line_number(error.start)
    lenient = source.data.decode(errors="replace")
    n_invalid = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 2 * n_invalid:
        raise source.error(
            line, "a byte that is not UTF-8, unlike most of the file; fix it, or give --encoding"
        )
    try:
        text, assumed = source.data.decode("cp1252"), "cp1252"
    except UnicodeDecodeError:
        text, assumed = source.data.decode("latin-1"), "latin-1"
    source.note(line, f"not UTF-8, so {assumed} was assumed; --encoding names another")
    return text


def _decode(source: Source, encoding: str) -> str:
    try:
        return source.data.decode(encoding)
    except UnicodeError as error:
        line = 1
        if isinstance(error, UnicodeDecodeError) and encoding not in ("idna", "punycode"):
            line += source.data[: error.start].decode(encoding, "replace").count("\n")
        raise source.error(
            line, f"not valid {encoding}: the file is damaged, or needs another --encoding"
        ) from None


def _unmarked_wide_encoding(head: bytes) -> str | None:
    """Detect UTF-16 or UTF-32 without a byte-order mark, from the positions of the zero bytes."""
    zeros = [head[place::4].count(0) for place in range(4)]
    if sum(zeros) < max(2, len(head) // 32):
        return None
    if zeros[3] == len(head) // 4 and zeros[2] > zeros[3] / 2 > zeros[0]:
        return "utf-32-le"
    if zeros[0] == len(head) // 4 and zeros[1] > zeros[0] / 2 > zeros[3]:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 2 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
