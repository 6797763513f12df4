"""Step 1 of a sweep: merge a preset, a file or a dict with the command line's flags, and read the plug-ins."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...generators.errors import InputError, unknown_name
from ...variants.labels import bare_name, split_label
from ..frames.folder import PROVENANCE, SPEC
from ..programs.program import Program, named
from ..workers.bundle import Plugins
from ..workers.catalogue import Catalogue
from .mistakes import Mistakes
from .reading import PRESETS, SpecKeys, find_spec, parse_spec, read_table
from .spec import Spec, labels_of

PathLike = str | os.PathLike[str]
Axes = Mapping[str, list[Any]]

NO_FAMILY = "none"


@dataclass(frozen=True)
class Overrides:
    """The command line's flags. `keys` replace a spec's own, in its [[graphs]] tables too."""

    keys: Mapping[str, Any] = field(default_factory=dict)
    families: Sequence[str] = ()
    params: Axes = field(default_factory=dict)  # a key may be written OWNER.KEY
    programs: Sequence[Program] = ()  # these and `files` are added to the spec's own
    files: Sequence[Path] = ()

    @property
    def changes_runs(self) -> bool:
        """Whether the flags change which runs are done, so that a mistake may lie in them and not in the file."""
        return bool(
            self.families or self.params or self.programs or self.files or self.keys.keys() - {"timeout"}
        )

    def over(self, table: SpecKeys) -> SpecKeys:
        """Return a sweep file's keys with the flags applied. `params` are applied by `with_params`."""
        replaced = {*self.keys, *(["edges"] if "vertices" in self.keys else [])}
        if "strategies" in self.keys and table.get("baseline") not in self.keys["strategies"]:
            replaced.add("baseline")
        result = {key: value for key, value in table.items() if key not in replaced} | dict(self.keys)
        if self.programs and isinstance(own := table.get("programs", []), list):
            result["programs"] = [*own, *self.programs]
        graphs = table.get("graphs", [])
        if not (isinstance(graphs, list) and all(isinstance(each, Mapping) for each in graphs)):
            return result  # validation will report the mistake
        if self.families:  # a family already in the sweep file keeps its sizes and parameters
            graphs = [each for name in dict.fromkeys(self.families) for each in _tables_of(name, graphs)]
        shuffle = {} if result.get("shuffle") is not None else {"shuffle": [False, True]}
        graphs = [*graphs, *({"file": file, **shuffle} for file in self.files)]
        if graphs:
            inherited = replaced & {"vertices", "edges", "seeds", "shuffle"}
            result["graphs"] = [{key: each[key] for key in each if key not in inherited} for each in graphs]
        elif self.families:
            result.pop("graphs", None)
        return result


def _tables_of(family: str, graphs: list[SpecKeys]) -> list[SpecKeys]:
    """Return the [[graphs]] tables that `--family` asks for. NO_FAMILY keeps the tables of files."""
    if family == NO_FAMILY:
        return [each for each in graphs if "generator" not in each]
    return [each for each in graphs if each.get("generator") == family] or [{"generator": family}]


@dataclass(frozen=True)
class Request:
    """What the user asked for. If `mistakes` has any, `spec` is the part that can still be checked."""

    spec: Spec
    params: Axes  # from --param; their owners are known only once the plug-ins have loaded
    plugins: Plugins
    spec_file: Path | None
    folder: Path
    mistakes: Mistakes
    adds_files: bool  # whether --file was given

    @property
    def base(self) -> Path:
        """The folder that the spec's relative paths start from."""
        return _base(self.spec_file)


def make_request(
    source: PathLike | Spec | Mapping[str, Any],
    out: PathLike | None,
    plugin_files: Iterable[PathLike],
    timeout: float | None,
    overrides: Overrides,
) -> Request:
    if timeout is not None:
        overrides = replace(overrides, keys={**overrides.keys, "timeout": timeout})
    spec_file, table = _read_source(source)
    base = _base(spec_file)
    overrides = replace(overrides, files=[_from_base(file, base) for file in overrides.files])
    mistakes = Mistakes(str(source) if spec_file and not overrides.changes_runs else "")
    spec = parse_spec(overrides.over(table), mistakes)
    try:
        spec, plugins = _with_plugins(spec, base, plugin_files)
    except InputError as error:
        # Without the plug-ins no name can be checked, so the search for mistakes ends here.
        if not mistakes.found:
            raise
        mistakes.add(str(error))
        mistakes.raise_any()
    folder = _default_folder(spec_file) if out is None else Path(out)
    return Request(spec, overrides.params, plugins, spec_file, folder, mistakes, bool(overrides.files))


def _default_folder(spec_file: Path | None) -> Path:
    """A results folder's own spec.toml resumes that folder. Any other spec has a folder of its name."""
    if spec_file and spec_file.name == SPEC and spec_file.with_name(PROVENANCE).is_file():
        return spec_file.parent
    return Path("results", spec_file.stem if spec_file else "sweep")


def _base(spec_file: Path | None) -> Path:
    """Return a sweep file's own folder, or the working folder for a preset or a dict."""
    return spec_file.parent if spec_file and spec_file.parent != PRESETS else Path()


def _from_base(file: Path, base: Path) -> Path:
    """Return a path that starts from the working folder as one that starts from `base`.

    A relative path stays relative, because it is stored in the rows, which may be published.
    """
    if file.is_absolute() or base == Path():
        return file
    return Path(os.path.relpath(file.parent.resolve() / file.name, base.resolve()))


def _read_source(source: PathLike | Spec | Mapping[str, Any]) -> tuple[Path | None, SpecKeys]:
    if isinstance(source, Mapping):
        return None, dict(source)
    if isinstance(source, Spec):
        return None, source.model_dump()
    spec_file = find_spec(source)
    return spec_file, read_table(spec_file)


def _with_plugins(spec: Spec, base: Path, more_files: Iterable[PathLike]) -> tuple[Spec, Plugins]:
    """Read the spec's plug-ins and programs, and add the programs to its strategies."""
    if isinstance(more_files, str | os.PathLike):
        more_files = [more_files]
    programs = named(replace(each, folder=base / Path(each.folder).expanduser()) for each in spec.programs)
    strategies = list(dict.fromkeys([*spec.strategies, *(str(each.name) for each in programs)]))
    files = [*(base / path.expanduser() for path in spec.plugins), *more_files]
    labels = [*strategies, *spec.starts, *(graphs.generator or "" for graphs in spec.graphs)]
    plugins = Plugins.gather(files, wanted=labels, programs=programs)
    return spec.model_copy(update={"strategies": strategies, "programs": programs}), plugins


def with_params(spec: Spec, params: Axes, catalogue: Catalogue, mistakes: Mistakes) -> Spec:
    """Make each parameter an axis of the strategies, the families or the starts that have it."""
    if not params:
        return spec
    strategies = {bare_name(label) for label in spec.strategies} & catalogue.strategies.keys()
    starts = {bare_name(label) for label in spec.starts} & catalogue.starts.keys()
    families = {each.generator or "" for each in spec.graphs} & catalogue.families.keys()
    owners: dict[tuple[str, str], Mapping[str, object]] = {
        **{("strategy", name): catalogue.strategies[name].parameters for name in sorted(strategies)},
        **{("family", name): catalogue.families[name].parameters for name in sorted(families)},
        **{("start", name): catalogue.starts[name].parameters for name in sorted(starts)},
    }
    axes: dict[tuple[str, str], dict[str, list[Any]]] = {}
    for typed, values in params.items():
        with mistakes.under("--param"):
            for owner in _owners_of(typed, owners):
                axes.setdefault(owner, {})[typed.rpartition(".")[2]] = values
    labels: dict[str, list[str]] = {"strategy": [], "start": []}
    for kind, given in (("strategy", spec.strategies), ("start", spec.starts)):
        for name, arguments in (split_label(label, kind) for label in given):
            fixed = {key: [value] for key, value in arguments.items()}
            with mistakes.under("--param"):
                labels[kind] += labels_of(name, fixed | axes.get((kind, name), {}))
    distinct = {kind: list(dict.fromkeys(own)) for kind, own in labels.items()}
    graphs = [
        each.model_copy(update={"params": each.params | axes.get(("family", each.generator or ""), {})})
        for each in spec.graphs
    ]
    return spec.model_copy(
        update={"strategies": distinct["strategy"], "starts": distinct["start"], "graphs": graphs}
    )


def _owners_of(typed: str, owners: Mapping[tuple[str, str], Mapping[str, object]]) -> list[tuple[str, str]]:
    owner_name, _, key = typed.rpartition(".")
    found = [owner for owner, keys in owners.items() if key in keys and owner_name in ("", owner[1])]
    if not found:
        known = {
            f"{name}.{each}" if owner_name else each for (_, name), keys in owners.items() for each in keys
        }
        if not known:
            raise InputError(
                f"none of these strategies, starts and families has a parameter, so none has {typed!r}"
            )
        raise unknown_name("parameter", typed, known)
    # A start gives way, so that a command from before starts took --param keeps its meaning.
    found = [owner for owner in found if owner[0] != "start"] or found
    if len({kind for kind, _ in found}) > 1:
        choices = " or ".join(f"{name}.{key}" for _, name in found)
        raise InputError(f"both a strategy and a family have {key!r}; write {choices}")
    return found
