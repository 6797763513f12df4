"""What a results folder records besides its rows: the spec as it was run, and where and with what it ran."""

import functools
import glob
import json
import os
import platform
import re
import socket
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil
import tomli_w

from ...generators import InputError
from ...variants.libraries import installed_version
from ..frames import folder as files
from ..frames.columns import DEFAULTS, KINDS
from ..frames.store import Store
from .plan import Plan
from .request import Request
from .runs import GraphFile
from .spec import Spec, program_table

_GENERATED = "# Written by matchbench. The next sweep into this folder replaces it.\n"
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")
_LIBRARIES = (
    "matchbench",
    "numpy",
    "numba",
    "llvmlite",
    "pandas",
    "scipy",
    "igraph",
    "networkx",
    "ortools",
    "CXSparse",
    "distributed",
)


def record_start(
    store: Store, request: Request, plan: Plan, codes: list[str], jobs: int, scheduler: str | None
) -> None:
    """Write spec.toml, and add this invocation to provenance.json. `codes` are those of the runs it will do."""
    spec_text = _spec_text(plan.spec, request)
    store.provenance.pop(files.MERGED, None)  # from now on, the folder holds rows that no other has
    store.provenance |= {
        "planned_runs": sum(map(len, plan.runs.values())),
        "baseline": plan.baseline,
        "strategies": {
            each.bare_name: {"summary": each.summary, "origin": each.origin, "bound": each.bound}
            for each in plan.strategies
        },
        files.TRACED: sorted({each.bare_name for each in plan.strategies if each.stores_phases}),
        "families": {each.name: each.summary for each in plan.families},
        KINDS: {each.name: each.kind for each in plan.families},
        DEFAULTS: dict(plan.defaults),
        "file_notes": file_notes(plan),
    }
    store.provenance["invocations"].append(
        {
            "began": datetime.now(UTC).isoformat(timespec="seconds"),
            "commit": _commit(),
            "jobs": jobs,
            "scheduler": scheduler,
            "machines": [describe_machine()],
            "settings": dict(plan.settings),
            "codes": " ".join(codes),
        }
    )
    store.save_provenance()
    if spec_text is not None:
        files.write_text(request.folder / files.SPEC, spec_text)


def record_end(store: Store, n_measured: int, machines: list[dict[str, Any]]) -> None:
    """Complete this invocation's record, or drop it if it measured nothing."""
    invocations = store.provenance["invocations"]
    invocations[-1] |= {"runs": n_measured, "machines": machines or invocations[-1]["machines"]}
    if not n_measured and len(invocations) > 1:
        invocations.pop()
    store.save_provenance()


def file_notes(plan: Plan) -> dict[str, list[str]]:
    """Return the reader's remarks about each file, under the name that the file's rows have."""
    sources = {graph.params: graph.source for graph in plan.graphs if isinstance(graph.source, GraphFile)}
    notes: dict[str, list[str]] = {}
    for params, source in sources.items():
        if source.notes:
            name = json.loads(params)["file"]
            notes[name] = list(dict.fromkeys([*notes.get(name, ()), *source.notes]))
    return notes


def _spec_text(spec: Spec, request: Request) -> str | None:
    """Write the spec as it is run, with paths from the results folder. Return None if it was read from there."""
    if (stored := request.folder / files.SPEC).exists():
        if request.spec_file and stored.samefile(request.spec_file):
            return None
        if not stored.read_text("utf-8-sig", "replace").startswith(_GENERATED):
            raise InputError(
                f"{stored} is your own file, and would be written over; move it, or change --out"
            )
    folder, plugins = request.folder.resolve(), request.plugins
    table = spec.model_dump(
        mode="json", exclude_none=True, exclude={"graphs", "plugins", "programs"}, fallback=_plain
    )
    table["plugins"] = [os.path.relpath(file.path, folder) for file in plugins.files]
    if plugins.programs:
        table["programs"] = [
            program_table(each.program) | {"folder": os.path.relpath(each.program.folder, folder)}
            for each in plugins.programs
        ]
    table["graphs"] = []
    for graphs in spec.graphs:
        keys = graphs.model_dump(mode="json", exclude={"file"}, exclude_defaults=True, fallback=_plain)
        if graphs.file is not None:
            keys["file"] = _file_pattern(request.base.resolve() / graphs.file.expanduser(), folder)
        table["graphs"].append(keys)
    try:
        text = _GENERATED + tomli_w.dumps(table)
    except TypeError as error:
        raise InputError(f"params: a value cannot be written to a sweep file ({error})") from error
    for line in text.splitlines():
        if _UNDECODED_BYTE.search(line):
            raise InputError(f"{line.strip()} is not UTF-8, which a sweep file cannot hold; rename it")
    return text


def _file_pattern(path: Path, folder: Path) -> str:
    """Return a path from the folder. TOML cannot hold a byte that is not UTF-8, so a wildcard stands for each."""
    name = os.path.relpath(path, folder)
    if _UNDECODED_BYTE.search(name):
        return _UNDECODED_BYTE.sub("?", glob.escape(name) if path.is_file() else name)
    return name


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)


@functools.cache
def describe_machine() -> dict[str, Any]:
    return {
        "host": socket.gethostname(),
        "cpu": _cpu(),
        "cores": os.cpu_count(),
        "memory_gib": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {"python": platform.python_version()}
        | {name: version for name in _LIBRARIES if (version := installed_version(name))},
    }


def _cpu() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return (
        _output_of("sysctl", "-n", "machdep.cpu.brand_string") or platform.processor() or platform.machine()
    )


def _commit() -> str | None:
    """Return the commit of matchbench's own checkout, or the one that pip installed it from."""
    root = Path(__file__).parents[2]
    if (root / ".git").exists() and (
        commit := _output_of("git", "-C", str(root), "rev-parse", "--short=12", "HEAD")
    ):
        edits = _output_of(
            "git", "-C", str(root), "status", "--porcelain", "generators", "variants", "experiments"
        )
        return f"{commit}+edits" if edits else commit
    with suppress(metadata.PackageNotFoundError):
        origin = json.loads(metadata.distribution("matchbench").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    return None


def _output_of(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=10).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return ""
