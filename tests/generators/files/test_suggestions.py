"""Lines that are not one list of edges are refused, and a flag is suggested only with what it gives."""

import random
import re
import shlex

import pytest

SUGGESTION = re.compile(r"; with (--[^:]+): ([\d,]+) × ([\d,]+) vertices, ([\d,]+) edges?")
BITS = "0 1\n1 1\n1 0\n"

# The text, the line that does not fit, and the first suggestion.
REFUSED = {
    "names below L R M": ("2 2 3\nida oven\njoe oven\njoe till\n", 2, "--header: 2 × 2 vertices, 3 edges"),
    "the same with commas": ("2,2,3\nida,oven\njoe,oven\njoe,till\n", 1, "--header: 2 × 2 vertices, 3 edges"),
    "weights below L R M": ("2 2 4\n1 3 7\n1 4 1\n2 3 2\n2 4 2\n", 1, "--header: 2 × 2 vertices, 4 edges"),
    "no banner": ("% a matrix\n2 3 2\n1 1 5\n2 3 7\n", 2, "--format triplets: 2 × 3 vertices, 2 edges"),
    "no banner or values": ("% a matrix\n2 3 2\n1 1\n2 3\n", 1, "--format triplets: 2 × 3 vertices, 2 edges"),
    "two columns": ("3 2\n" + BITS, 1, "--layout table: 3 × 2 vertices, 4 edges"),
    "two long columns": ("300 2\n" + 100 * BITS, 1, "--layout table: 300 × 2 vertices, 400 edges"),
    "two columns and no size": (2 * BITS, 1, "--layout table: 6 × 2 vertices, 8 edges"),
    "a narrow table": ("Diet,p,q\nida,1,0\njoe,<0.01,0.4\n", 3, "--layout table: 2 × 2 vertices, 3 edges"),
    "a table with ids": ("Site,p,q,r\n1,0,2,0\n2,0.3,0,1\n", 3, "--layout table: 2 × 3 vertices, 3 edges"),
    "a table of counts": ("Host,Number of hosts,p\nida,20,1\njoe,9,0\n", 2, "--layout table: 2 × 1 vertices"),
    "a table with no header": ("ida,0.5,2\njoe,3,4\n", 1, "--layout table --no-header: 2 × 2 vertices"),
    "short lists": ("a p q\nb q r\nc p\n", 3, "--layout lists: 3 × 3 vertices, 5 edges"),
    "words below numbers": ("1 2\n2 3\n3 4\n4 5\nthe end\n", 5, "--layout edges: 5 × 5 vertices, 5 edges"),
    "one set of nodes": ("% sym\n1 2\n2 3\n", 1, "--undirected: 2 × 1 vertices, 2 edges"),
    "a METIS graph with few lines": ("9 2\n2\n1 3\n2\n", 1, "--format metis: 9 × 9 vertices, 4 edges"),
}


def options_of(flags):
    options, words = {}, shlex.split(flags)
    for word, following in zip(words, [*words[1:], "--"], strict=True):
        if word.startswith("--"):
            value = not word.startswith("--no-") if following.startswith("--") else following
            options[word.removeprefix("--").removeprefix("no-")] = value
    return options


def check_suggestions(parse, text, message, name=None):
    """Check that each suggested flag gives what the message says, and return their number."""
    suggestions = SUGGESTION.findall(message)
    for flags, *counts in suggestions:
        graph = parse(text, name, **options_of(flags)).graph
        assert [f"{n:,}" for n in (*graph.shape, graph.n_edges)] == counts, (text, flags)
    return len(suggestions)


@pytest.mark.parametrize("form", REFUSED)
def test_a_refusal_names_the_line_and_a_flag_that_works(parse, refusal, form):
    text, line, suggestion = REFUSED[form]
    name = "a.graph" if "METIS" in form else None
    message = refusal(text, name)
    assert f", line {line}: " in message
    assert message.partition("; with ")[2].startswith(suggestion)
    assert check_suggestions(parse, text, message, name)


def test_a_matrix_of_two_columns_is_no_edge_list_below_a_skipped_size_line(parse, refusal):
    assert "with --layout table: 3 × 2" in refusal("3 2\n" + BITS, header=True)
    assert parse("3 2\n" + BITS, header=True, layout="table").graph.n_edges == 4


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("2 2 4\nida oven\njoe oven\njoe till\n", None),
        ("3 3 3\n1 1 0.5\n2 2 0.5\n", "a.mtx"),
        (",p,q\nida,12,3\njoe,#,4\n", None),
        ("1 0.5 2 3\n2 0.25\n", None),
    ],
)
def test_no_flag_is_suggested_that_would_misread_the_file(refusal, text, name):
    assert "--" not in refusal(text, name)


def test_a_flag_that_fails_is_not_suggested(refusal):
    assert "--undirected" not in refusal("% sym\n1 2\n2 3\n3 1\n")


def test_a_note_tries_its_flag_on_the_first_lines_of_a_long_file(parse):
    rows = "".join(f"a{i},p,q\nb{i},q,p\n" for i in range(4000))
    (note,) = parse("left,right,more\n" + rows).notes
    counts = re.search(r"--layout lists: (\d+) × 2 .* in the first (\d+) lines", note.replace(",", ""))
    assert int(counts[1]) + 1 == int(counts[2]) < 8000


@pytest.mark.parametrize(
    "text",
    [
        "left,right\n1,1\n2,2\n3,3\n4,4\na,b\n",
        "1 2\n2 3\n3 4\ns 1\ns t\n",
        "a p friend\nb q friend\nc p foe\nd r friend\ne p\n",
        "ida,6.006\njoe,18.01\nkim,6.006\nlee,8.02\nmax,8.02\n",
        "student,course,grade\nida,6.006,4\njoe,18.01,5\nkim,6.006,3\nlee,8.02,4\nmax,8.02,5\n",
        "who,what,hours,paid\nida,7,3,yes\njoe,8,2,no\nkim,9,1,no\nlee,7,4,no\nmax,8,5,yes\n",
    ],
)
def test_unusual_labels_and_attributes_are_still_an_edge_list(parse, text):
    assert parse(text).graph.n_edges == 5


def test_every_suggestion_for_random_rows_gives_what_it_says(parse, messages):
    rng, n_checked = random.Random(0), 0
    for _ in range(400):
        cells = rng.choice([["0", "1"], list("012345"), ["0", "0.5", "<1", "3"], ["p", "q", "r", "1", ""]])
        widths, separator = rng.sample(range(1, 7), rng.choice([1, 1, 2])), rng.choice(", ")
        rows = [[rng.choice([f"v{i}", str(i)]), *rng.choices(cells, k=rng.choice(widths))] for i in range(5)]
        text = "".join(separator.join(row) + "\n" for row in rows)
        n_checked += sum(check_suggestions(parse, text, message) for message in messages(text))
    assert n_checked > 100
