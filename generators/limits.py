"""Limits on a graph's size, which are checked before any memory is allocated for it."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .errors import InputError

# Some kernels index both directions of every edge with an int32, so 2E must stay below 2^31.
MAX_EDGES = 10**9
MAX_VERTICES = 10**9

# Enough to build a graph, match it with the default strategy and certify the answer.
BYTES_PER_EDGE = 32
BYTES_PER_VERTEX = 56
_ALWAYS_AVAILABLE = 1 << 26  # bytes; for a smaller graph, skip the check of the available memory


def check_size(n_vertices: float, n_edges: float) -> None:
    """Raise InputError if a graph of this size would exceed the limits or the available memory."""
    if n_vertices > MAX_VERTICES:
        raise InputError(f"{int(n_vertices):,} vertices are past the limit of {MAX_VERTICES:,}")
    if n_edges > MAX_EDGES:
        raise InputError(f"{int(n_edges):,} edges are past the limit of {MAX_EDGES:,}")
    needed = BYTES_PER_VERTEX * n_vertices + BYTES_PER_EDGE * n_edges
    if needed > _ALWAYS_AVAILABLE and needed > (available := available_memory()):
        raise InputError(
            f"{int(n_vertices):,} vertices and {int(n_edges):,} edges need about {needed / 2**30:.1f} GiB "
            f"of memory, and {available / 2**30:.1f} GiB are available"
        )


def available_memory() -> int:
    """Return how many bytes can still be allocated, given the limits of the machine, container and process."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    room = [psutil.virtual_memory().available]
    room += [limit - used.rss for limit in control_group_limits()]
    if hasattr(psutil, "RLIMIT_AS") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        room.append(limit - used.vms)
    return max(0, min(room))


def control_group_limits(root: Path = Path("/")) -> Iterator[int]:
    """Yield the memory limits of this process's control group and of its ancestors, under cgroup v2 or v1.

    Slurm sets the limit on the job, some levels above the task. A container sees its own group as the root.
    """
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for _, controllers, group in (line.split(":", 2) for line in lines if line.count(":") >= 2):
        if controllers and "memory" not in controllers.split(","):
            continue
        own = Path(group.lstrip("/"))
        name = "memory.limit_in_bytes" if controllers else "memory.max"
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # not mounted here, or a limit that reads "max"
                yield int((root / "sys/fs/cgroup" / controllers / folder / name).read_text())
