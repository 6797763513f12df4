"""Edits to what a kernel depends on, for `test_kernel_cache.py`.

Each case defines `answer()`, which returns the number that is written as VALUE, in the case or in the package `lab`.
"""

from typing import NamedTuple

HEADER = """\
import collections, enum, functools, importlib, math, operator
import numba, numpy as np
from numba import extending, types
from matchbench.variants.toolkit import kernel
"""
LAB = {
    "__init__.py": "from . import config, lazy, steps",
    "config.py": "LIMIT = VALUE",
    "lazy.py": "def __getattr__(name):\n if name == 'LIMIT': return VALUE\n raise AttributeError(name)",
    "cached.py": "import lab, numba\n@numba.njit(cache=True)\ndef limit(): return lab.config.LIMIT",
    "steps.py": HEADER + "import lab\n@kernel\ndef limit(): return lab.config.LIMIT",
}


class Case(NamedTuple):
    source: str
    live_edit: str = ""  # changes 1 to 2 in a running process, as a notebook's cell does
    is_cached: bool = False
    in_module: bool = False  # as in a plug-in; otherwise the source is the script


def returning(expression, definitions="import lab"):
    return f"{definitions}\n@kernel\ndef answer(): return {expression}"


def passing(argument, expression, definitions=""):
    return f"{definitions}\n@kernel\ndef run(x): return {expression}\ndef answer(): return run({argument})"


HELPER = "N = VALUE\n@numba.njit\ndef helper(): return N"
CASES = {
    "global": Case(returning("N", "N = VALUE"), "N = 2", True),
    "NumPy scalar": Case(returning("np.int64(N)", "N = np.uint8(VALUE)"), "N = np.uint8(2)", True),
    "global in an inner function": Case(returning("(lambda: N)()", "N = VALUE"), "N = 2", True),
    "package that names itself": Case(returning("lab.steps.limit()"), "lab.config.LIMIT = 2", True),
    "renamed module": Case(returning("c.LIMIT", "import lab.config as c"), "c.LIMIT = 2", True),
    "constant put in a library": Case(returning("math.N", "math.N = VALUE"), "math.N = 2", True),
    "renamed built-in": Case(returning("f(1, 2)", "f = [min, max][VALUE - 1]"), "f = max", True),
    "shadowed built-in": Case(
        returning("min(1, 2)", "if VALUE == 2: min = max"), "min = kernel(lambda a, b: b)", True
    ),
    "global that hid a built-in, and is deleted": Case(
        returning("max(1, 2)", "if VALUE == 1: max = min"),
        "del max",
        True,
    ),
    "closure": Case(
        "def make(n):\n def change():\n  nonlocal n; n = 2\n return kernel(lambda: n), change\n"
        "answer, change = make(VALUE)",
        "change()",
        True,
    ),
    "default that is replaced": Case(
        returning("step()", "@kernel\ndef step(n=VALUE): return n"), "step.py_func.__defaults__ = (2,)", True
    ),
    "code that is replaced": Case(
        returning("step()", "step = kernel(lambda: VALUE)"),
        "step.py_func.__code__ = (lambda: 2).__code__",
        True,
    ),
    "module that is reloaded": Case(
        returning("lab.steps.limit()"),
        "open(lab.config.__file__, 'w').write('LIMIT = 2'); importlib.reload(lab.config)",
        True,
    ),
    "nested tuple": Case(returning("T[1][0]", "T = (0, (VALUE, 0.5))"), "T = (0, (2, 0.5))", True),
    "order of a named tuple's fields": Case(
        returning("T.a", "T = collections.namedtuple('T', ['a b', 'b a'][VALUE - 1])(1, 2)"), "", True
    ),
    "constant of a built-in kernel": Case(
        passing(
            "np.zeros(1, np.int32)",
            "search.enqueue_free(x, x, x) + x[0]",
            "from matchbench.variants.toolkit import search\nsearch.INFINITY = VALUE",
        ),
        "search.INFINITY = 2",
        True,
    ),
    "built-in kernel beside an overload": Case(
        "from matchbench.variants.toolkit import enqueue_free\n"
        "extending.overload_method(types.Integer, 'limit')(lambda x: lambda x: 0)\n"
        "def answer(): return enqueue_free(*np.full((3, VALUE), -1))",
        is_cached=True,
    ),
    "module in a variable": Case(
        "import lab\n@kernel\ndef answer():\n m = lab\n return m.config.LIMIT", "lab.config.LIMIT = 2"
    ),
    "module's __getattr__": Case(returning("lab.lazy.LIMIT")),
    "array": Case(returning("A[0]", "A = np.array([VALUE])"), "A[0] = 2"),
    "large array": Case(returning("A[0]", "A = np.full(10**6 + 1, VALUE, np.int8)"), "A[0] = 2"),
    "array of a callee": Case(
        returning("step()", "A = np.array([VALUE])\nstep = kernel(lambda: A[0])"), "A[0] = 2"
    ),
    "array in a tuple": Case(returning("T[0][0]", "T = (np.array([VALUE]), 0)"), "T[0][0] = 2"),
    "enum": Case(returning("E.A.value", "class E(enum.Enum): A = VALUE"), "class E(enum.Enum): A = 2"),
    "named tuple's class": Case(
        returning("T(1, 2).a", "T = collections.namedtuple('T', ['a b', 'b a'][VALUE - 1])")
    ),
    "class attribute of a result": Case(
        "class T(collections.namedtuple('T', 'a')): N = VALUE\n"
        "def answer(): return kernel(lambda x: x)(T(0)).N"
    ),
    "kernel as an argument": Case(passing("step", "x()", "N = VALUE\nstep = kernel(lambda: N)"), "N = 2"),
    "njit helper": Case(returning("helper()", HELPER), "N = 2"),
    "njit helpers that were compiled earlier": Case(
        returning("outer()", f"{HELPER}\nouter = numba.njit(lambda: helper())\nN = 0; outer(); N = VALUE"),
        "N = 2",
    ),
    "njit helper of a kernel and of its callee": Case(
        returning("min(helper(), step())", f"{HELPER}\nstep = kernel(lambda: helper())"), "N = 2"
    ),
    "njit helper in Numba's own cache": Case(
        returning("lab.cached.limit()", "import lab.cached"), "lab.config.LIMIT = 2"
    ),
    "njit helper with a signature": Case(
        returning("helper()", "N = VALUE\nhelper = numba.njit('int64()')(lambda: N)"), "N = 2"
    ),
    "built-in kernel that is made to call an overload": Case(
        "from matchbench.variants.strategies.auto import core\n"
        "extending.overload_method(types.Integer, 'limit')(lambda x: lambda x: VALUE)\n"
        "core.unsigned = kernel(lambda x: x.limit())\n"
        "def answer(): return 1 + core.all_of_degree_2(np.zeros(1, np.int64))"
    ),
    "vectorize": Case(returning("f(0)", "f = numba.vectorize(lambda x: x + VALUE)")),
    "register_jitable under a library's name": Case(
        returning(
            "f(0)",
            "def f(x): return VALUE\nf.__module__, f.__name__ = 'math', 'mine'\n"
            "math.mine = extending.register_jitable(f)",
        )
    ),
    "intrinsic": Case(
        returning(
            "f()",
            "@extending.intrinsic\n"
            "def f(_): return types.int64(), lambda context, *_: context.get_constant(types.int64, VALUE)",
        )
    ),
    "overload with an import inside": Case(
        returning(
            "f()",
            "def f(): pass\n@extending.overload(f)\n"
            "def _():\n from lab.config import LIMIT\n return lambda: LIMIT",
        )
    ),
    "overload of a library function": Case(
        returning("math.factorial(0)", "extending.overload(math.factorial)(lambda x: lambda x: VALUE)")
    ),
    "overload of an operator": Case(
        passing("0", "x[0]", "extending.overload(operator.getitem)(lambda x, i: lambda x, i: VALUE)")
    ),
    "overload_method": Case(
        passing(
            "0", "x.limit()", "extending.overload_method(types.Integer, 'limit')(lambda x: lambda x: VALUE)"
        )
    ),
    "overload that is not a plain function": Case(
        returning(
            "math.factorial(0)",
            "extending.overload(math.factorial)(functools.cache(lambda x: lambda x: VALUE))",
        )
    ),
    "overload_attribute": Case(
        passing(
            "0", "x.limit", "extending.overload_attribute(types.Integer, 'limit')(lambda x: lambda x: VALUE)"
        )
    ),
    "lower_getattr that is added later": Case(
        passing(
            "1",
            "x.real",
            "if VALUE == 2: extending.lower_getattr(types.int64, 'real')"
            "(lambda context, *_: context.get_constant(types.int64, 2))",
        ),
        is_cached=True,
    ),
    "lower_builtin that is added later": Case(
        passing(
            "1",
            "abs(x)",
            "if VALUE == 2: extending.lower_builtin(abs, types.int64)"
            "(lambda context, *_: context.get_constant(types.int64, 2))",
        ),
        is_cached=True,
    ),
}
for _name in ("package that names itself", "njit helper", "array", "overload_method"):
    CASES[f"{_name}, in a plug-in"] = CASES[_name]._replace(in_module=True)
