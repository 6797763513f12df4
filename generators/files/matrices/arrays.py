"""NumPy's .npy and .npz, and the .npz of `scipy.sparse.save_npz`. Nothing is ever unpickled.

Every nonzero cell of a dense array is an edge, including NaN. Two rows or columns of whole numbers could also be an
edge list, so with more than four pairs they need --layout.
"""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...adapters import matrix_entries
from ...errors import InputError
from ...graph import Graph
from ..members import is_mac_metadata
from ..source import Options, Source, named_member, only_candidate, quote, quote_names
from .pattern import array_graph, looks_like_adjacency, pattern_graph

MAGIC = (b"\x93NUMPY", b"PK\x03\x04")  # `archives` has already opened any zip archive that is not an .npz
_SPARSE_PARTS = (
    "format",
    "shape",
    "data",
    "indices",
    "indptr",
    "offsets",
    "row",
    "col",
    "coords",
    "_is_array",
)


def read_numpy(source: Source, options: Options) -> Graph:
    if not source.data.startswith(MAGIC):
        raise InputError("this is not an .npy or .npz file; --format names another format")
    with _loading():
        content = np.load(io.BytesIO(source.data), allow_pickle=False)
        if isinstance(content, np.ndarray):
            if options.member:
                source.note(None, "an .npy file holds one array, so --member was ignored")
            return array_graph(source, content, options, options.first_vertex(0))
        files = _array_files(content.zip.namelist())
        if options.member:
            array = content[files[_member_name(options.member, files)]]
        elif {"format", "shape", "data"} <= set(files):
            return _read_sparse(source, {name: content[file] for name, file in files.items()}, options)
        else:
            array = _only_matrix(source, {name: content[file] for name, file in files.items()})
    return array_graph(source, array, options, options.first_vertex(0))


def _array_files(names: list[str]) -> dict[str, str]:
    """Map each array's name to its file in the archive. The name omits a folder that all the arrays share."""
    files = [name for name in names if name.endswith(".npy") and not is_mac_metadata(name)]
    in_one_folder = len({file.rpartition("/")[0] for file in files}) == 1
    return {(file.rpartition("/")[2] if in_one_folder else file).removesuffix(".npy"): file for file in files}


def _member_name(member: str, files: dict[str, str]) -> str:
    """Return the array that --member names, either by its own name or by that of its file."""
    aliases = {alias: name for name, file in files.items() for alias in (file, f"{name}.npy", file[:-4])}
    return member if member in files else named_member(aliases.get(member, member), list(files))


def _only_matrix(source: Source, arrays: dict[str, NDArray[Any]]) -> NDArray[Any]:
    """Return the only array of two dimensions. Refuse if an array of more dimensions may be the graph instead."""
    matrices = [name for name, array in arrays.items() if array.ndim == 2 or len(arrays) == 1]
    if len(matrices) == 1 and not looks_like_adjacency(arrays[matrices[0]]):
        matrices = [name for name, array in arrays.items() if name in matrices or array.ndim > 2]
    name = only_candidate(matrices, list(arrays), "matrix")
    if others := [other for other in arrays if other != name]:
        source.note(
            None,
            f"read the array {quote(name)}, the only one of two dimensions, and not {quote_names(others)}",
        )
    return arrays[name]


def _read_sparse(source: Source, arrays: dict[str, Any], options: Options) -> Graph:
    try:
        from scipy.sparse import load_npz
    except ImportError:
        raise InputError("a sparse .npz file needs SciPy: pip install scipy") from None
    if others := [name for name, array in arrays.items() if array.ndim > 1 and name not in _SPARSE_PARTS]:
        source.note(None, f"read the sparse matrix, and not {quote_names(others)}; --member picks an array")
    # SciPy takes only a file, with the arrays at its top level.
    np.savez(file := io.BytesIO(), **{name: arrays[name] for name in _SPARSE_PARTS if name in arrays})
    file.seek(0)
    matrix = load_npz(file)
    rows, columns, shape = matrix_entries(matrix, options.keep_zeros)
    n_dropped = 0 if options.keep_zeros else len(matrix_entries(matrix, True)[0]) - len(rows)
    n_dropped = min(n_dropped, int(np.count_nonzero(matrix.data == 0)))  # don't count merged duplicates
    return pattern_graph(source, rows, columns, shape, first=options.first_vertex(0), n_dropped=n_dropped)


@contextmanager
def _loading() -> Iterator[None]:
    """Turn any error into InputError. On damaged data, NumPy and SciPy raise many unrelated exception types."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if "allow_pickle" in str(error):
            raise InputError(
                "it holds Python objects, which are never unpickled; save numbers with numpy.save, "
                "or a sparse matrix with scipy.sparse.save_npz"
            ) from None
        raise InputError(f"the NumPy data is damaged or cut short ({quote(str(error))})") from None
