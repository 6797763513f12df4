"""What goes to a worker and what comes back: a recipe for a graph, and the outcome or the failure of a call."""

import errno
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import Any

from ...generators import InputError
from ...generators.graph import Indices
from ...variants import Trace
from ..errors import FatalError
from ..frames.causes import FAMILY_FAILED, START_FAILED, TOO_LARGE
from ..frames.columns import BOTH, CALL

# The stages of a run. Each is worded to follow "while" in a message.
GENERATING, PREPARING, STARTING = "generating", "preparing", "running the start"
RUNNING, JUDGING = "running", "judging"

_HARNESS = (Path(__file__).parents[1], Path(__file__).parents[2] / "variants" / "solving.py")
_TRACEBACK_KEPT, _MESSAGE_KEPT = 8000, 300  # characters
_MACHINE_FAULTS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO}


@dataclass(frozen=True)
class Recipe:
    """The arguments of `generate`, and the `sides` that `shuffle` renumbers."""

    family: str
    vertices: int
    seed: int = 0
    shuffle: bool = False
    params: Mapping[str, Any] = field(default_factory=dict)
    sides: str = BOTH


class Cause(Enum):
    """Why a call gave no answer."""

    EXCEPTION = auto()  # any exception but the next three
    BAD_INPUT = auto()
    OUT_OF_MEMORY = auto()
    STACK_OVERFLOW = auto()
    TIMEOUT = auto()  # the process was killed at the time limit
    CRASH = auto()  # the process died by itself


class Culprit(Enum):
    """Whose code is to blame for an outcome. The value is what a message about it begins with."""

    STRATEGY = ""
    START = f"{START_FAILED}: "
    FAMILY = f"{FAMILY_FAILED}: "


@dataclass(frozen=True)
class Printed:
    """The ends of a program's standard output and standard error, and whether it had read its input."""

    output: str
    errors: str
    read_input: bool


def passes(status: str, exact: bool, breaks_law: bool) -> bool:
    """Whether a run's answer is valid, is maximum if its strategy is `exact`, and breaks no law."""
    return (status == "ok" or (status == "suboptimal" and not exact)) and not breaks_law


@dataclass
class Outcome:
    """The result of one verified run. `status` is "ok", "suboptimal", "invalid", "timeout", "error" or "skipped"."""

    status: str
    detail: str = ""
    traceback: str = ""
    culprit: Culprit = Culprit.STRATEGY
    cause: Cause | None = None
    exception: str = ""  # the exception's type name, if one was raised
    size: int | None = None
    phases: int | None = None
    edge_scans: int | None = None
    seconds: float | None = None
    elapsed: float | None = None  # the whole call; differs from `seconds` if a program times itself
    start_size: int | None = None
    start_scans: int | None = None
    start_seconds: float | None = None
    metrics: Mapping[str, float] = field(default_factory=dict)
    clock: str = CALL
    cold: bool = False  # a first run in its process, or one that compiled something
    disturbed: bool = False  # other work on the machine lengthened its time
    passed: bool = False  # as decided by `passes`
    matching_hash: str = ""
    laws: Mapping[str, str | None] = field(default_factory=dict)  # how each law was broken, or None
    trace: Trace | None = None
    left_to_right: Indices | None = None
    printed: Printed | None = None  # for a program that ran to its end and failed

    @property
    def died(self) -> bool:
        """Whether the run ended its worker's process."""
        return self.cause in (Cause.TIMEOUT, Cause.CRASH)

    @property
    def ran_out(self) -> bool:
        """Whether the run lacked time or memory, which on a large graph is not a bug."""
        return self.status == "timeout" or self.cause is Cause.OUT_OF_MEMORY

    @property
    def broken_laws(self) -> dict[str, str]:
        return {law: breach for law, breach in self.laws.items() if breach is not None}

    @property
    def explanation(self) -> str:
        """The text for the `detail` column: what failed and why, or else how each law was broken."""
        if self.detail:
            return self.culprit.value + self.detail
        return "; ".join(f"{law}: {breach}" for law, breach in self.broken_laws.items())


@dataclass(eq=False)
class WorkerError(Exception):
    """A call did not return. `stage` says what it was doing, and `task` which part of its work it was on."""

    cause: Cause
    message: str
    traceback: str = ""
    exception: str = ""
    stage: str = ""
    task: str = ""

    def __str__(self) -> str:
        return self.message

    def __reduce__(self) -> tuple[Any, ...]:
        return WorkerError, (self.cause, self.message, self.traceback, self.exception, self.stage, self.task)

    @classmethod
    def of(cls, error: BaseException, stage: str = "", task: str = "") -> "WorkerError":
        """Describe an exception. Raise FatalError if it must stop the command instead of counting against a run."""
        check_not_fatal(error)
        name = type(error).__name__
        if isinstance(error, InputError):
            return cls(Cause.BAD_INPUT, str(error), "", "InputError", stage, task)
        cause = Cause.EXCEPTION
        if isinstance(error, MemoryError):
            cause = Cause.OUT_OF_MEMORY
        elif isinstance(error, RecursionError):
            cause = Cause.STACK_OVERFLOW
        first_line = str(error).strip().partition("\n")[0][:_MESSAGE_KEPT]
        return cls(
            cause, f"{name}: {first_line}".removesuffix(": "), _own_traceback(error), name, stage, task
        )

    def outcome(self, culprit: Culprit = Culprit.STRATEGY) -> Outcome:
        """Return the outcome of the run that this failure ended."""
        detail = self.message
        if self.stage == GENERATING or culprit is Culprit.FAMILY:
            culprit = Culprit.FAMILY
        elif self.stage == STARTING:
            culprit = Culprit.START
        elif self.cause is Cause.BAD_INPUT:
            detail = f"InputError: {detail}"
        elif self.stage not in (RUNNING, ""):
            detail = f"{detail}, while {self.stage}"
        status = "timeout" if self.cause is Cause.TIMEOUT else "error"
        return Outcome(status, detail, self.traceback, culprit, self.cause, self.exception)


def check_not_fatal(error: BaseException) -> None:
    """Raise FatalError if this exception is one, or if a fault of the machine led to it."""
    if isinstance(error, FatalError):
        raise error
    chain, link = [], error
    while link not in chain:
        chain.append(link)
        link = link.__cause__ or link.__context__ or link
    for link in chain:
        if isinstance(link, OSError) and link.errno in _MACHINE_FAULTS:
            where = f" ({link.filename})" if link.filename else ""
            raise machine_fault(f"{link.strerror}{where}") from error


def machine_fault(what: str) -> FatalError:
    return FatalError(
        f"a run failed through a fault of the machine: {what}. It was not recorded; once the fault is "
        "fixed, run the same command again"
    )


def too_large(edges: float, max_edges: float) -> Outcome:
    return Outcome("skipped", f"about {edges:,.0f} edges, {TOO_LARGE} = {max_edges:,}")


def _own_traceback(error: BaseException) -> str:
    """Return the end of a traceback, from the first frame that is not the harness's."""
    frames = error.__traceback__
    while frames is not None and any(map(Path(frames.tb_frame.f_code.co_filename).is_relative_to, _HARNESS)):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames))[-_TRACEBACK_KEPT:].rstrip()
