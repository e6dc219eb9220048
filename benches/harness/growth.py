"""The rows that repeat one kind of work at growing sizes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle, islice

from . import dense, inputs, races
from .answers import ONE_TREE, Answer
from .inputs import ENGLISH, write
from .measure import Trial
from .programs import Programs

THOUSAND_TO_MILLION = (10**3, 10**4, 10**5, 10**6)
TREE = "with its tree printed"


@dataclass(frozen=True)
class Series:
    title: str
    unit: str
    sizes: tuple[int, ...]
    trial: Callable[[Programs, int], Trial]
    # How many of the largest sizes stand in the page's table. A plot may have the others.
    shown: int = 2


def pairs(programs: Programs, length: int) -> Trial:
    rules = ["%start S", "S -> S S [0.5]", 'S -> "b" [0.5]']
    grammar = write("pairs.pcfg", rules)
    entrants = [programs.parsewood("best", grammar), *programs.peers(grammar, "CKY")]
    every_tree = Answer(True, (2 * length - 1) * math.log(0.5))
    return Trial(
        f"{length} tokens", write("input", ["b " * length]), entrants, [every_tree], length
    )


def unambiguous(
    name: str, rules: str, sentence: Callable[[int], str], title: str, *peers: str
) -> Series:
    def trial(programs: Programs, length: int) -> Trial:
        grammar = write(f"{name}.cfg", [rules])
        entrants = [
            programs.parsewood("count", grammar),
            programs.parsewood("parse", grammar, "-n", "1", name=TREE),
            *programs.peers(grammar, "gearley", *peers),
        ]
        sentences = write("input", [sentence(length)])
        return Trial(f"{length} tokens", sentences, entrants, [ONE_TREE], length)

    return Series(f"`count`, {title}", "tokens", THOUSAND_TO_MILLION, trial, shown=1)


def english(programs: Programs, rules: list[str], copies: int, size: int) -> Trial:
    grammar = write("english.cfg", rules)
    sentences, once = inputs.suite(ENGLISH.with_suffix(".suite"))
    expected = [
        answer if answer.logarithm is None else Answer(True, answer.logarithm + math.log(copies))
        for answer in once
    ]
    entrants = [programs.parsewood("count", grammar)]
    return Trial(f"English at size {size}", write("input", sentences), entrants, expected, size)


def lexicon(programs: Programs, size: int) -> Trial:
    nouns = (f"N -> 'noun{number}'" for number in range(size))
    return english(programs, [ENGLISH.read_text(), *nouns], 1, size)


def copies(programs: Programs, size: int) -> Trial:
    return english(programs, inputs.english_copies(size), size, size)


def treebank_rules(programs: Programs, files: int) -> Trial:
    grammar = inputs.treebank_grammar(programs.binary, "--tags", files=files)
    rules = grammar.read_text().count(" -> ")
    entrants = [programs.parsewood("best", grammar), *programs.peers(grammar, "CKY")]
    sentences = write("input", inputs.treebank_sentences(programs.binary))
    return Trial(f"{rules} rules", sentences, entrants, size=rules)


def corpus(programs: Programs, size: int) -> Trial:
    sentences, expected = inputs.suite(ENGLISH.with_suffix(".suite"))
    entrants = [programs.parsewood("count", ENGLISH), *programs.peers(ENGLISH, "gearley")]
    repeated = write("input", islice(cycle(sentences), size))
    return Trial(f"{size} sentences", repeated, entrants, [*islice(cycle(expected), size)], size)


GROWTH = {
    "length-wsj": Series(
        "`best`, WSJ tags as one sentence", "tags", (25, 50, 100, 200, 300), races.long
    ),
    "length-triples": Series(
        f"`count`, `{races.TRIPLES[0]}`", "tokens", (50, 100, 200, 400), races.triples
    ),
    "length-pairs": Series("`best`, `S -> S S | 'b'`", "tokens", (125, 250, 500, 1000), pairs),
    "length-expression": unambiguous(
        "expressions",
        inputs.EXPRESSIONS.read_text(),
        inputs.expression,
        "arithmetic",
        "Bison",
        "libmarpa",
    ),
    "length-signed": unambiguous(
        "signed",
        inputs.SIGNED,
        partial(inputs.expression, signed=0.25),
        "arithmetic with an empty rule",
        "Bison",
    ),
    "length-list": unambiguous(
        "list", "L -> 'a' L | 'a'", lambda length: "a " * length, "a right-recursive list"
    ),
    "length-nested": unambiguous(
        "nested",
        "S -> 'a' S 'b' | 'a' 'b'",
        lambda length: "a " * (length // 2) + "b " * (length // 2),
        "centre embedding",
    ),
    "grammar-lexicon": Series(
        "`count`, English with more nouns", "nouns", (500, 5_000, 50_000, 500_000), lexicon
    ),
    "grammar-copies": Series(
        "`count`, copies of English side by side", "copies", (3, 30, 300, 3_000), copies
    ),
    "grammar-wsj": Series(
        "`best`, WSJ tags, from ever more files", "rules", (10, 30, 80), treebank_rules
    ),
    "corpus": Series("`count`, English", "sentences", (10**3, 10**6), corpus),
    "dense": Series("`posteriors`, a dense grammar, parsing alone", "words", (40,), dense.trial),
}
