"""Every kind of edit to a user's code leads to a new value, whether a script or a plug-in file registers the code."""

import compileall
import json
import os
import subprocess
import sys
import textwrap
import zipfile

import pytest

from matchbench.experiments import load, sweep
from matchbench.experiments.plugins.imports import every_module_in

# Each case is the code above a strategy, the expression that the strategy reports, and other files.
# The edit changes VALUE from 1 to 2, and OTHER from 2 to 1. `_N` makes the names of a case its own.
EDITS = {
    "the function itself": ("", "VALUE", {}),
    "a global": ("LIMIT_N = VALUE", "LIMIT_N", {}),
    "a helper in the same file": ("def get_N(): return VALUE", "get_N()", {}),
    "a default argument": ("def get_N(x=VALUE): return x", "get_N()", {}),
    "a closure": ("get_N = (lambda x: lambda: x)(VALUE)", "get_N()", {}),
    "an array": ("TABLE_N = np.ones(5000, int); TABLE_N[2500] = VALUE", "TABLE_N[2500]", {}),
    "a set of words": ("WORDS_N = {'a', 'b', 'VALUE'}", "int(min(WORDS_N))", {}),
    "a class in the same file": ("class Config_N:\n    rounds = VALUE", "Config_N().rounds", {}),
    "a property": ("class Box_N:\n    @property\n    def x(self): return VALUE", "Box_N().x", {}),
    "a blank line in a string": ('TEXT_N = """aBLANKb"""', "len(TEXT_N) - 2", {}),
    "a module": ("import a_N", "a_N.X", {"a_N.py": "X = VALUE"}),
    "an imported constant": ("from a_N import X as X_N", "X_N", {"a_N.py": "X = VALUE"}),
    "a module that a helper imports at the top": (
        "from a_N import get as get_N",
        "get_N()",
        {"a_N.py": "import b_N\ndef get(): return b_N.X", "b_N.py": "X = VALUE"},
    ),
    "a module that a helper imports inside a function": (
        "from a_N import get as get_N",
        "get_N()",
        {"a_N.py": "def get():\n    import b_N\n    return b_N.X", "b_N.py": "X = VALUE"},
    ),
    "a module that the file itself imports inside a function": (
        "def get_N():\n    from lab_N import config\n    return config.X",
        "get_N()",
        {"lab_N/__init__.py": "", "lab_N/config.py": "X = VALUE"},
    ),
    "an imported class": (
        "from a_N import Config as Config_N",
        "Config_N().get()",
        {"a_N.py": "class Config:\n    def get(self): return VALUE"},
    ),
    "the base of an imported class": (
        "from a_N import Child as Child_N",
        "Child_N().get()",
        {
            "a_N.py": "from b_N import Base\nclass Child(Base): pass",
            "b_N.py": "class Base:\n    def get(self): return VALUE",
        },
    ),
    "the imported base of a local class": (
        "import a_N\nclass Child_N(a_N.Base): pass",
        "Child_N().get()",
        {"a_N.py": "class Base:\n    def get(self): return VALUE"},
    ),
    "the class of an instance": (
        "from a_N import Config as Config_N\nconfig_N = Config_N()",
        "config_N.get()",
        {"a_N.py": "class Config:\n    def get(self): return VALUE"},
    ),
    "an imported function under a cache": (
        "from a_N import get as get_N",
        "get_N()",
        {"a_N.py": "import functools\n@functools.cache\ndef get(): return VALUE"},
    ),
    "a relative import in a package": (
        "import lab_N.steps",
        "lab_N.steps.limit()",
        {
            "lab_N/__init__.py": "",
            "lab_N/steps.py": "from . import config\ndef limit(): return config.X",
            "lab_N/config.py": "X = VALUE",
        },
    ),
    "a package without __init__": ("import lab_N.config", "lab_N.config.X", {"lab_N/config.py": "X = VALUE"}),
    "a module elsewhere on the path": ("import far_N", "far_N.X", {"../elsewhere/far_N.py": "X = VALUE"}),
    "a module that is imported by a computed name": (
        "import lab_N",
        "lab_N.get('config')",
        {
            "lab_N/__init__.py": "import importlib\ndef get(x): return importlib.import_module(f'lab_N.{x}').X",
            "lab_N/config.py": "X = VALUE",
        },
    ),
    "a module elsewhere that is imported by its name": (
        "import lab_N",
        "lab_N.get()",
        {
            "lab_N/__init__.py": "def get(): return __import__('far_N').X",
            "../elsewhere/far_N.py": "X = VALUE",
        },
    ),
    "a data file that a module reads when it is imported": (
        "import a_N",
        "a_N.X",
        {"a_N.py": "X = int(open(__file__[:-2] + 'txt').read())", "a_N.txt": "VALUE"},
    ),
    "another strategy that it calls by name": (
        "@strategy('inner_N')\ndef inner_N(graph): return reporting(graph, VALUE)",
        "solve(graph, 'inner_N').metrics['value']",
        {},
    ),
    "another strategy that a helper calls by name": (
        "import a_N\n@strategy('größer_N')\ndef inner_N(graph): return reporting(graph, VALUE)",
        "a_N.get(solve, graph)",
        {"a_N.py": "def get(solve, graph): return solve(graph, 'größer_N').metrics['value']"},
    ),
    "another strategy's function that it looks up by name": (
        "import sys\n@strategy('inner_N')\ndef f_N(graph): return reporting(graph, VALUE)\n"
        "found_N = getattr(sys.modules[__name__], 'f_N')",
        "found_N(graph).metrics['value']",
        {},
    ),
    "a settings file that is read during the run": ("", "int(open('a_N.ini').read())", {"a_N.ini": "VALUE"}),
    "data that pkgutil reads": (
        "import pkgutil",
        "int(pkgutil.get_data('lab_N', 'x.txt'))",
        {"lab_N/__init__.py": "", "lab_N/x.txt": "VALUE"},
    ),
    "an environment variable": ("import os", "int(os.environ['LAB_SETTING'])", {}),
    "an enum": ("import enum\nclass Mode_N(enum.Enum): A = VALUE", "Mode_N.A.value", {}),
    "a dataclass": ("import dataclasses\n@dataclasses.dataclass\nclass C_N: x: int = VALUE", "C_N().x", {}),
    "a partial": ("import functools\nget_N = functools.partial(max, 0, VALUE)", "get_N()", {}),
    "a module in a zip file": (
        "import sys\nsys.path.append('a_N.zip')\nimport a_N",
        "a_N.X",
        {"a_N.zip": "X = VALUE"},
    ),
    "two modules of one name that swap their contents": (
        "from a_N import config as one_N\nfrom b_N import config as two_N",
        "one_N.X + 0 * two_N.X",
        {"a_N/config.py": "X = VALUE", "b_N/config.py": "X = OTHER"},
    ),
    "a module that hides another of its name": (
        "import sys\nsys.path.insert(0, 'first_N')\nimport far_N",
        "far_N.X",
        {"first_N/far_N.py": "X = VALUE", "../elsewhere/far_N.py": "X = 9"},
    ),
    "a package elsewhere whose module is imported by a computed name": (
        "import lab_N",
        "lab_N.get('config')",
        {
            "lab_N/__init__.py": "import importlib\ndef get(x): return importlib.import_module(f'far_N.{x}').X",
            "../elsewhere/far_N/config.py": "X = VALUE",
        },
    ),
    "a function under numba.njit": ("import numba\nget_N = numba.njit(lambda: VALUE)", "get_N()", {}),
    "the callee of a function that Numba caches": (
        "from a_N import get as get_N",
        "get_N()",
        {
            "a_N.py": "import numba\nfrom b_N import inner\n@numba.njit(cache=True)\ndef get(): return inner()",
            "b_N.py": "import numba\n@numba.njit\ndef inner(): return VALUE",
        },
    ),
}
UNEDITED = {
    "no edit": (
        "import a_N\nclass Local_N: x = {'p', 'q', 'r'}",
        "a_N.X + 0 * len(Local_N.x)",
        {"a_N.py": "X = 1"},
    ),
    "no edit to a function under numba.njit": ("import numba\nget_N = numba.njit(lambda: 1)", "get_N()", {}),
}
CASES = EDITS | UNEDITED
NAMES = {case: f"case_{number}" for number, case in enumerate(CASES)}
SPEC = {"strategies": list(NAMES.values()), "vertices": [2], "repeats": 1, "graphs": [{"generator": "chain"}]}

HEADER = """\
import numpy as np
from matchbench.variants import Matching, solve, strategy

def reporting(graph, value):
    return Matching(graph, [0], metrics={"value": value})
"""
STRATEGY = "{}\n\n@strategy('case_N')\ndef case_N(graph):\n    return reporting(graph, {})\n"
SCRIPT_END = f"""
import matchbench.experiments.sweeps.sweep as module
module.plot = lambda *_: None
module.sweep({SPEC!r}, "out")
"""


def write(path, text):
    """Keep the file's time, as an edit within one second does, so that Python's bytecode cache would miss it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(f"{path.stem}.py", text)
    else:
        path.write_text(text, encoding="utf-8")
    os.utime(path, (1e9, 1e9))


def write_cases(folder, value):
    """Write the other files of every case, and return the source of each case's strategy."""
    sources = []
    for number, (above, expression, files) in enumerate(CASES.values()):

        def filled(text, number=number):
            text = text.replace("_N", f"_{number}").replace("BLANK", "\n" * value)
            return text.replace("VALUE", str(value)).replace("OTHER", str(3 - value))

        for name, text in files.items():
            write(folder / filled(name), filled(text))
        sources.append(filled(STRATEGY.format(above, expression)))
    return sources


@pytest.fixture(scope="module", params=["script", "plug-in"])
def runs_after_the_edits(request, tmp_path_factory):
    """Sweep all cases, edit them all, and sweep again. In a plug-in, each case has a file of its own."""
    folder = tmp_path_factory.mktemp("edits") / "lab"
    environment = os.environ | {"PYTHONPATH": str(folder.parent / "elsewhere")}
    for value in (1, 2):
        sources = write_cases(folder, value)
        environment["PYTHONHASHSEED"] = environment["LAB_SETTING"] = str(value)
        if request.param == "script":
            write(folder / "script.py", "\n".join([HEADER, *sources, SCRIPT_END]))
        else:
            files = [f"plugin_{number}.py" for number in range(len(sources))]
            for name, source in zip(files, sources, strict=True):
                write(folder / name, HEADER + source)
            write(folder / "script.py", SCRIPT_END.replace('"out"', f'"out", plugins={json.dumps(files)}'))
            if value == 1:
                compileall.compile_dir(folder.parent, quiet=1)
        subprocess.run([sys.executable, "-B", "script.py"], cwd=folder, env=environment, check=True)
    return load(folder / "out", superseded=True).wide()


@pytest.mark.parametrize("case", CASES)
def test_an_edit_gives_the_new_value_and_no_edit_keeps_the_row(runs_after_the_edits, case):
    runs = runs_after_the_edits[runs_after_the_edits.strategy == NAMES[case]]
    assert set(runs.detail) == {""}
    assert runs.value.tolist() == ([2, 1] if case in EDITS else [1])


def test_a_notebook_gets_an_edited_module_without_reloading_it(tmp_path):
    (tmp_path / "cells.py").write_text(
        HEADER
        + textwrap.dedent("""
            import pathlib
            import matchbench.experiments.sweeps.sweep as module
            module.plot = lambda *_: None

            pathlib.Path("helper.py").write_text("def get(): return 1")
            import helper

            @strategy("mine")
            def mine(graph):
                return reporting(graph, helper.get() + OFFSET)

            def value():
                spec = dict(strategies="mine", vertices=2, graphs=[dict(generator="chain")])
                return module.sweep(spec, "out").wide().value.item()

            OFFSET = 0
            print(value(), value())
            pathlib.Path("helper.py").write_text("def get(): return 2")
            print(value())
            OFFSET = 10
            print(value())
        """)
    )
    assert subprocess.check_output([sys.executable, "cells.py"], cwd=tmp_path).split() == b"1 1 2 12".split()
    assert load(tmp_path / "out", superseded=True).runs.superseded.sum() == 2


def test_an_entry_that_a_parameter_names_is_tracked(spec, plugin, tmp_path, no_pictures):
    graphs = [{"generator": "wrapper", "params": {"base": ["inner"]}, "vertices": [10]}]
    for value in (1, 2):
        path = plugin(f"""
            from matchbench.generators import generate
            from matchbench.variants import Matching

            @generator("inner")
            def first(vertices):
                return Graph.from_edges([0], [0], (1, {value}))

            @generator("wrapper")
            def second(vertices, base="chain"):
                return generate(base, vertices)

            @strategy("counting")
            def third(graph, extra=0):
                return Matching(graph, [0], metrics=dict(value={value} + extra))

            @strategy("outer")
            def fourth(graph, use="kuhn"):
                return solve(graph, use)
        """)
        keys = spec(["kuhn"], graphs, plugins=[path])
        assert sweep(keys, tmp_path / "families").runs.n_right.tolist() == [value]
        chain = [{"generator": "chain", "vertices": [2]}]
        keys = spec(['outer(use="counting(extra=10)")'], chain, plugins=[path])
        assert sweep(keys, tmp_path / "strategies").wide().value.tolist() == [10 + value]


def test_a_linked_package_is_searched_and_a_cycle_of_links_ends(tmp_path):
    write(tmp_path / "real/__init__.py", "")
    write(tmp_path / "lab/__init__.py", "")
    (tmp_path / "lab/linked").symlink_to(tmp_path / "real")
    (tmp_path / "real/back").symlink_to(tmp_path / "lab")
    assert [file.parent.name for file in every_module_in(tmp_path / "lab")] == ["lab", "linked"]


def test_a_module_that_changes_in_mid_sweep_stops_it(spec, plugin, tmp_path, monkeypatch, no_pictures):
    (far := tmp_path / "elsewhere/far.py").parent.mkdir()
    far.write_text("X = 1")
    monkeypatch.setenv("PYTHONPATH", str(far.parent))
    path = plugin("""
        import far

        @strategy("mine")
        def mine(graph):
            open(far.__file__, "w").write("X = 2")
            os._exit(1)
    """)
    with pytest.raises(ValueError, match="other code for the strategy 'mine'"):
        sweep(spec(["mine"]), tmp_path / "out", plugins=[path])
    assert load(tmp_path / "out").runs.target.tolist() == [10]
