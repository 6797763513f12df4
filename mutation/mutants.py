"""Make mutants: copies of a correct matcher, each with one mechanical edit.

The edits are textual. They rely on the matchers having one statement on each line, and braces around each loop.
"""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import unified_diff
from pathlib import Path

MATCHERS = Path(__file__).with_name("matchers")
TUNING, HELD_OUT = "tuning", "held-out"

_MOST_OF_A_KIND = 10  # for each matcher, so that the plentiful kinds do not crowd out the others
_CAPS = (20, 100, 250, 1000, 30_000)
_NARROW_TYPES = ("short", "unsigned short", "signed char", "unsigned char")

# For each kind of edit: regular expressions, and the replacements for each of their matches.
_EDITS: dict[str, dict[str, list[str]]] = {
    "off by one": {
        r" ([<>]) ": [r" \1= "],
        r" ([<>])= ": [r" \1 "],
        r" [-+] 1\b": [""],
        r"(?<= = )0\b": ["1"],
        r"(?<= = )1\b": ["0", "2"],
        r"(?<=< )n_\w+|(?<=range\()n_\w+": [r"\g<0> - 1"],
        r"range\(": ["range(1, "],
    },
    "swapped sides": {
        r"(?<!int )(?<=n_)left|(?<!> )(?<!int )\bleft(?=_mate)": ["right"],
        r"(?<!int )(?<=n_)right|(?<!> )(?<!int )\bright(?=_mate)": ["left"],
        r"(?<=\[)u\b": ["v"],
        r"(?<=\[)v\b": ["u"],
    },
    "narrow integer": {
        r"(?<!: )(?<!\[)(?<!, )(?<!-> )\bint\b(?! main| value)(?=[ >])": list(_NARROW_TYPES),
        r"unsigned long long": ["unsigned"],
        r"1ULL": ["1"],
        r"1000000000": ["100", "1000", "30000"],
        r"np\.int32": ["np.int8", "np.uint8", "np.int16"],
        r'array\("i"': ['array("b"', 'array("B"', 'array("h"'],
    },
    "short array": {
        r"(?<=\[)[^][\n]*(?:SIDE|EDGES)[^][\n]*": [r"\g<0> - 1", r"(\g<0>) * 9 / 10", r"(\g<0>) / 2"],
        r"(?:(?<=assign\()|(?<=resize\())n_\w+": [r"\g<0> * 9 / 10", r"\g<0> < 1000 ? \g<0> : 1000"],
        r"(?<=\] \* )n_\w+": [r"(\g<0> - 1)", r"min(\g<0>, 256)"],
    },
    "dropped statement": {
        r"^( +)(?!int |bool |std::vector|std::unordered|return )\S.*;$": [r"\1;"],
        r"^( +)(?:\w+(?:\[.*\])? \+?= .*[^;]|\w+(?:\[.*\])?\.\w+\(.*\)|break|continue)$(?<![;{])": [
            r"\1pass"
        ],
    },
    "changed comparison": {
        r" == ": [" != ", " <= ", " >= "],
        r" != ": [" == ", " > "],
        r" [<>]=? ": [" != ", " == "],
        r" && ": [" || "],
        r" \|\| ": [" && "],
        r" and ": [" or "],
        r" or ": [" and "],
    },
    "capped loop": {
        r"^( +)(?:for|while) .*\{$": [
            rf"\1int steps = 0;\n\g<0>\n\1    if (++steps > {cap}) break;" for cap in _CAPS
        ],
        r"^( +)(?:for|while) .*:$": [
            rf"\1steps = 0\n\g<0>\n\1    if (steps := steps + 1) > {cap}: break" for cap in _CAPS[:-1]
        ],
    },
}


@dataclass(frozen=True)
class Mutant:
    matcher: Path
    kind: str
    source: str

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()[:10]

    @property
    def name(self) -> str:
        return f"{self.matcher.stem}-{self.digest}"

    @property
    def half(self) -> str:
        return HELD_OUT if int(self.digest, 16) % 2 else TUNING

    @property
    def edit(self) -> str:
        """The changed lines and their places, on one line."""
        diff = unified_diff(self.matcher.read_text().splitlines(), self.source.splitlines(), n=0)
        return " ".join(" ".join(list(diff)[2:]).split())


def mutants_of(matcher: Path) -> Iterator[Mutant]:
    """Yield a sample of each kind of mutant. Their hashes choose the sample, so it is the same in every run."""
    source = matcher.read_text()
    body = source.index("\n")  # the first line is a comment
    for kind, edits in _EDITS.items():
        edited = {
            source[: found.start()] + found.expand(replacement) + source[found.end() :]
            for pattern, replacements in edits.items()
            for found in re.compile(pattern, re.MULTILINE).finditer(source, body)
            for replacement in replacements
        }
        mutants = (Mutant(matcher, kind, each) for each in edited)
        yield from sorted(mutants, key=lambda mutant: mutant.digest)[:_MOST_OF_A_KIND]
