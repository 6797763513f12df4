"""Read a matrix from a MATLAB MAT-file of version 5 to 7.

A file is a series of elements, each a type, a length and its bytes. An array is an element that holds further
ones: its class, its dimensions, its name, and then its data. `scipy.io.loadmat` is not used, since a damaged
file can crash the interpreter in it, and it inflates an element of any size.
"""

import math
import re
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...graph import Graph
from ..compression import check_memory
from ..source import Options, Source, named_member, only_candidate, quote, quote_names
from .pattern import array_graph, looks_like_adjacency, pattern_graph

MAGIC = re.compile(rb"(?s).{124}(?:\x00[\x01\x02]IM|[\x01\x02]\x00MI)")
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_ARRAY, _COMPRESSED = 14, 15  # types of element
_CELL, _STRUCT, _OLD_OBJECT, _TEXT, _SPARSE, _OBJECT = 1, 2, 3, 4, 5, 17  # classes of array
_DENSE = range(6, 16)  # a class for each type of number
_TEXT_CLASSES = (b"string", b"categorical", b"datetime", b"duration")  # objects that cannot hold a graph
_LOGICAL = 1 << 9
_PAGE = re.compile(r"(.+)\(:,:,([1-9]\d{0,17})\)")
_DAMAGED = "the MAT-file is damaged or cut short"

Element = tuple[int, memoryview]


@dataclass(frozen=True)
class _Array:
    name: str
    flags: int
    shape: tuple[int, ...]
    parts: list[Element]
    order: str  # the byte order, "<" or ">"

    @property
    def kind(self) -> int:
        return self.flags & 0xFF

    @property
    def is_numeric(self) -> bool:
        return self.kind == _SPARSE or self.kind in _DENSE

    @property
    def may_hold_graph(self) -> bool:
        """Whether this is an object, whose content is unknown, or a numeric array that is no vector or scalar."""
        if self.kind in (_OLD_OBJECT, _OBJECT):
            return True
        return self.is_numeric and 0 not in self.shape and sum(size > 1 for size in self.shape) > 1


def is_version_4(data: bytes) -> bool:
    """Version 4 has no signature. It opens with a type code, rows, columns, a flag, and a name with its length."""
    for order in "<>" if len(data) > 20 else "":
        code, _, _, is_complex, length = struct.unpack_from(f"{order}5I", data)
        has_name = re.fullmatch(rb"[!-~]+\0+", data[20 : 20 + min(length, 256)])
        if re.fullmatch("[0-4]0[0-5][0-2]", f"{code:04}") and is_complex < 2 and has_name:
            return True
    return False


def read_matlab(source: Source, options: Options) -> Graph:
    if is_version_4(source.data):
        raise InputError(
            "a MAT-file of version 4 is not read; load it in MATLAB or Octave, and save it with -v7"
        )
    if not MAGIC.match(source.data):
        raise InputError("this is not a MAT-file of version 5 to 7; --format names another format")
    if 2 in source.data[124:126]:
        raise InputError(
            "a MAT-file of version 7.3 is HDF5, which is not read; save it with -v7, "
            "or download the matrix as Matrix Market"
        )
    try:
        arrays = dict(_variables(memoryview(source.data)[128:], "<" if source.data[126] == ord("I") else ">"))
        name, page = (
            _find_member(arrays, options.member) if options.member else (_choose(source, arrays), None)
        )
        matrix = arrays[name]
        if not matrix.is_numeric:
            raise InputError(f"{quote(name)} is text or an object; save the matrix as a variable of its own")
        if matrix.kind != _SPARSE:
            return array_graph(source, _dense_matrix(name, matrix, page), options, 1)
        rows, columns, nonzero = _sparse_entries(matrix)
        # MATLAB stores no zeros, so the SuiteSparse collection keeps their places in a second matrix.
        if name == "Problem.A" and "Problem.Zeros" in arrays:
            zero_rows, zero_columns, _ = _sparse_entries(arrays["Problem.Zeros"])
            rows, columns = np.concatenate((rows, zero_rows)), np.concatenate((columns, zero_columns))
            nonzero = np.pad(nonzero, (0, len(zero_rows)))
        n_rows, n_columns = matrix.shape
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError, zlib.error):
        raise InputError(_DAMAGED) from None
    return pattern_graph(source, rows, columns, (n_rows, n_columns), kept=nonzero | options.keep_zeros)


def _find_member(arrays: dict[str, _Array], member: str) -> tuple[str, int | None]:
    """Return the array that --member names, and the page K if it has the form NAME(:,:,K).

    The name of a cell or a struct stands for the only matrix inside it.
    """
    page = _PAGE.fullmatch(member.replace(" ", ""))
    if page and page[1] in arrays and len(arrays[page[1]].shape) == 3:
        return page[1], int(page[2])
    if inside := [name for name in arrays if name.startswith((f"{member}.", f"{member}{{", f"{member}("))]:
        if "Problem.A" in inside:
            return "Problem.A", None
        matrices = [name for name in inside if arrays[name].may_hold_graph]
        return only_candidate(matrices, inside, "matrix"), None
    return named_member(member, list(arrays)), None


def _choose(source: Source, arrays: dict[str, _Array]) -> str:
    """Return the name of the matrix that holds the graph, with a note if there was a choice."""
    candidates = [name for name, array in arrays.items() if array.may_hold_graph]
    numeric = [name for name, array in arrays.items() if array.is_numeric]
    if "Problem.A" in numeric:
        name, rivals = "Problem.A", [name for name in candidates if name != "Problem.Zeros"]
    elif candidates:
        name, rivals = _only_matrix(arrays, candidates), list(dict.fromkeys(candidates + numeric))
    else:
        name, rivals = _only_vector(arrays, numeric), list(arrays)
    if others := [other for other in rivals if other != name]:
        source.note(
            None, f"read the variable {quote(name)}, and not {quote_names(others)}; --member picks another"
        )
    return name


def _only_matrix(arrays: dict[str, _Array], candidates: list[str]) -> str:
    """Return the only candidate, or the only top-level matrix if it alone is sparse or all 0 and 1."""
    plain = [name for name in candidates if not _is_nested(name) and len(arrays[name].shape) == 2]
    plain = [name for name in plain if arrays[name].is_numeric]
    if len(candidates) > len(plain) == 1 and plain == [n for n in candidates if _looks_like_graph(arrays[n])]:
        return plain[0]
    try:
        return only_candidate(candidates, list(arrays), "matrix")
    except InputError as error:
        in_cell = next((name for name in candidates if "{" in name), None)
        if in_cell is None:
            raise
        raise InputError(f"{error} ({quote(in_cell)} lies in a cell)") from None


def _only_vector(arrays: dict[str, _Array], numeric: list[str]) -> str:
    """Return the only scalar or vector. Refuse a dense one if a cell or a nested struct may hold the graph."""
    if not numeric:
        return only_candidate([], list(arrays), "matrix")
    if len(numeric) == 1 and (arrays[numeric[0]].kind == _SPARSE or not any(map(_is_nested, arrays))):
        return numeric[0]
    raise InputError(
        f"it holds no matrix, only scalars, vectors or text, alone or in cells: {quote_names(arrays)}; "
        "save the graph as a matrix"
    )


def _is_nested(name: str) -> bool:
    """Return whether an array lies in a cell, an array of structs, or a struct within a struct."""
    return "{" in name or "(" in name or name.count(".") > 1


def _looks_like_graph(array: _Array) -> bool:
    return array.kind == _SPARSE or (array.is_numeric and looks_like_adjacency(_dense_values(array)))


def _dense_values(array: _Array) -> NDArray[Any]:
    real, *imaginary = (_numbers(part, array.order) for part in array.parts)
    values = np.where(real == 0, imaginary[0], real) if imaginary else real
    return values.reshape(array.shape, order="F")


def _dense_matrix(name: str, array: _Array, page: int | None) -> NDArray[Any]:
    """Return a dense array as a matrix: the given page of a 3-D array, or the array without its axes of size 1."""
    values = _dense_values(array)
    if page is not None and page <= values.shape[2]:
        return values[:, :, page - 1]
    if page is None and (values.ndim == 2 or (values := values.squeeze()).ndim == 2):
        return values
    size = " by ".join(f"{size:,}" for size in array.shape)
    advice = f"; --member {quote(name + '(:,:,1)')} picks its first page" if len(array.shape) == 3 else ""
    raise InputError(f"{quote(name)} is a {len(array.shape)}-D array of {size}, not a matrix{advice}")


def _variables(data: memoryview, order: str) -> Iterator[tuple[str, _Array]]:
    """Yield every array in the file, under the name that MATLAB would use: "A", "Problem.A" or "layers{2}"."""
    inflated = 0
    for kind, content in _elements(data, order):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            kind, size = np.frombuffer(stream.decompress(content, 8), order + "u4").tolist()
            check_memory(inflated := inflated + size)
            content = memoryview(stream.decompress(stream.unconsumed_tail, size + 8))
            if not stream.eof:
                raise InputError(_DAMAGED)
        array = _array((kind, content), order)
        if array.name:  # the unnamed array is MATLAB's internal storage for objects
            yield from _leaves(array.name, array)


def _leaves(name: str, array: _Array) -> Iterator[tuple[str, _Array]]:
    """Yield the array itself, or all the arrays within it if it is a cell or a struct."""
    if array.kind == _CELL:
        for number, element in enumerate(array.parts, 1):
            yield from _leaves(f"{name}{{{number}}}", _array(element, array.order))
    elif array.kind == _STRUCT:
        width, (_, names), *elements = array.parts
        fields = np.frombuffer(names, f"S{_integers(width, array.order)[0]}") if names else ()
        if len(elements) != len(fields) * math.prod(array.shape):
            raise InputError(_DAMAGED)
        for place, element in enumerate(elements):
            number, field = divmod(place, len(fields))
            owner = name if len(elements) == len(fields) else f"{name}({number + 1})"
            field_name = fields[field].partition(b"\0")[0].decode(errors="replace")
            yield from _leaves(f"{owner}.{field_name}", _array(element, array.order))
    else:
        yield name, array


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    start = 0
    while start < len(data):
        kind, size = np.frombuffer(data, order + "u4", 2, start).tolist()
        if kind >> 16:  # the short form: type, length and up to four bytes of data fit in eight bytes
            kind, size, start, step = kind & 0xFFFF, kind >> 16, start + 4, 4
        else:
            start, step = start + 8, size if kind == _COMPRESSED else size + -size % 8
        if size > min(step, len(data) - start):
            raise InputError(_DAMAGED)
        yield kind, data[start : start + size]
        start += step


def _array(element: Element, order: str) -> _Array:
    kind, content = element
    if kind != _ARRAY:
        raise InputError(_DAMAGED)
    elements = _elements(content, order)
    flags = int(_integers(next(elements), order)[0]) if content else 0
    if flags & 0xFF == _OBJECT:  # it has no dimensions, and its data is stored elsewhere
        (_, name), _, (_, class_name), *_ = elements
        kind = _TEXT if bytes(class_name) in _TEXT_CLASSES else _OBJECT
        return _Array(bytes(name).decode(errors="replace"), kind, (), [], order)
    if flags & 0xFF not in range(1, _DENSE.stop):  # an empty element, or a function handle
        return _Array("", 0, (), [], order)
    shape, (_, name), *parts = elements
    sizes = tuple(_integers(shape, order).tolist())
    if min(sizes) < 0:
        raise InputError(_DAMAGED)
    return _Array(bytes(name).decode(errors="replace"), flags, sizes, parts, order)


def _numbers(element: Element, order: str) -> NDArray[Any]:
    return np.frombuffer(element[1], order + _NUMBER_TYPES[element[0]])


def _integers(element: Element, order: str) -> NDArray[Any]:
    if (numbers := _numbers(element, order)).dtype.kind == "f":
        raise InputError(_DAMAGED)
    return numbers.astype(np.int64)


def _sparse_entries(matrix: _Array) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.bool_]]:
    """Return the row and the column of each entry, and whether it is nonzero."""
    rows, pointers = (_integers(part, matrix.order) for part in matrix.parts[:2])
    count, heights = pointers[-1], np.diff(pointers)
    if len(heights) != matrix.shape[1] or pointers[0] or count > len(rows) or (heights < 0).any():
        raise InputError(_DAMAGED)
    nonzero = np.zeros(count, np.bool_)
    for kind, content in (matrix.parts[2], *matrix.parts[3:]):  # the real part, and any imaginary one
        in_bytes = matrix.flags & _LOGICAL and len(content) <= len(rows)  # mislabelled as doubles
        values = _numbers((2 if in_bytes else kind, content), matrix.order)
        nonzero |= values[:count].reshape(count) != 0
    return rows[:count], np.repeat(np.arange(len(heights)), heights), nonzero
