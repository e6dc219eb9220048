"""The rows that set parsewood against its peers on one piece of work."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from . import inputs
from .answers import ONE_TREE, Answer
from .inputs import EXPRESSIONS, treebank_grammar, treebank_sentences, write
from .measure import Clock, Trial
from .programs import Programs

GENERAL = ("libmarpa", "gearley", "NLTK")
RECOGNIZE, ONE_THREAD, BEST_ALONE = "with `recognize`", "on one thread", "with `-k 1`"
TRIPLES = ["S -> S S S | S S | 'b'"]


def public_grammar(name: str, programs: Programs, peers: tuple[str, ...] = GENERAL) -> Trial:
    folder = inputs.nltk_data("grammars/large_grammars")
    grammar = folder / f"{name.lower()}.cfg"
    sentences, published = inputs.suite(folder / f"{name.lower()}_sentences.txt")
    entrants = [programs.parsewood("count", grammar, "--stats"), *programs.peers(grammar, *peers)]
    title = f"`count`, {name}, {len(sentences)} sentences"
    return Trial(title, write("input", sentences), entrants, published)


def warm(name: str, programs: Programs) -> Trial:
    trial = public_grammar(name, programs, ("gearley",))
    return replace(trial, title=f"`count`, {name}, parsing alone, warm", clock=Clock.WARM)


def tags(programs: Programs, parent: bool = False) -> Trial:
    grammar = treebank_grammar(programs.binary, "--tags", *["--parent"] * parent)
    sentences = treebank_sentences(programs.binary)
    title = f"`best`, WSJ tags{' with parent annotation' * parent}, {len(sentences)} sentences"
    recognize = [] if parent else [programs.parsewood("recognize", grammar, name=RECOGNIZE)]
    entrants = [programs.parsewood("best", grammar), *recognize, *programs.peers(grammar, "CKY")]
    return Trial(title, write("input", sentences), entrants)


def words(programs: Programs, *options: str, first: int | None = None) -> Trial:
    # The test files are in this grammar, because CKY has no way to read an unknown word.
    grammar = treebank_grammar(programs.binary, *options, files=199)
    sentences = treebank_sentences(programs.binary, "words")[:first]
    entrants = [programs.parsewood("best", grammar), *programs.peers(grammar, "CKY")]
    annotation = f" with `{' '.join(options)}`" if options else ""
    title = f"`best`, WSJ words{annotation}, {len(sentences)} sentences"
    return Trial(title, write("input", sentences), entrants)


def short(programs: Programs) -> Trial:
    grammar = treebank_grammar(programs.binary, "--tags")
    sentences = [line for line in treebank_sentences(programs.binary) if len(line.split()) <= 10]
    peers = programs.peers(grammar, "CKY", "libmarpa")
    title = "`best`, WSJ tags, the first ten of at most 10 tags"
    entrants = [programs.parsewood("best", grammar), *peers]
    return Trial(title, write("input", sentences[:10]), entrants)


def long(programs: Programs, length: int) -> Trial:
    grammar = treebank_grammar(programs.binary, "--tags")
    sentence = inputs.long_sentence(programs.binary, grammar, length)
    entrants = [programs.parsewood("best", grammar), *programs.peers(grammar, "CKY")]
    title = f"`best`, {length} WSJ tags as one sentence"
    return Trial(title, write("input", [sentence]), entrants, [Answer(True)], length)


def threads(programs: Programs) -> Trial:
    grammar = treebank_grammar(programs.binary, "--tags")
    sentences = treebank_sentences(programs.binary) * 10
    two = programs.parsewood("best", grammar, threads=2)
    one = programs.parsewood("best", grammar, name=ONE_THREAD)
    title = f"`best`, WSJ tags, {len(sentences):,} sentences, two threads"
    return Trial(title, write("input", sentences), [two, one], has_threads=True)


def k_best(programs: Programs, shortest: int = 40, first: int | None = 1) -> Trial:
    grammar = treebank_grammar(programs.binary, "--tags")
    lines = treebank_sentences(programs.binary)
    sentences = [line for line in lines if len(line.split()) >= shortest][:first]
    many = programs.parsewood("best", grammar, "-k", "1000")
    one = programs.parsewood("best", grammar, name=BEST_ALONE)
    work = "a sentence of 40" if first == 1 else f"{len(sentences)} sentences of {shortest} to 40"
    title = f"`best -k 1000`, {work} WSJ tags"
    return Trial(title, write("input", sentences), [many, one], [Answer(True)] * len(sentences))


def triples(programs: Programs, length: int) -> Trial:
    grammar = write("triples.cfg", TRIPLES)
    peers = programs.peers(grammar, "libmarpa", "gearley")
    title = f"`count`, {length} tokens of `{TRIPLES[0]}`"
    entrants = [programs.parsewood("count", grammar), *peers]
    return Trial(title, write("input", ["b " * length]), entrants, size=length)


def tiny(programs: Programs) -> Trial:
    peers = programs.peers(EXPRESSIONS, "Bison", *GENERAL)
    entrants = [programs.parsewood("count", EXPRESSIONS), *peers]
    title = "`count`, five tokens of arithmetic"
    return Trial(title, write("input", ["n + n * n"]), entrants, [ONE_TREE])


def first_tree(programs: Programs) -> Trial:
    entrant = programs.parsewood("parse", inputs.CORPORA / "catalan.cfg", "-n", "1")
    title = "`parse -n 1`, the count and the first of more than 10^100 trees"
    return Trial(title, write("input", ["b " * 181]), [entrant], [Answer(True, log_catalan(180))])


def log_catalan(n: int) -> float:
    return math.log(math.comb(2 * n, n) // (n + 1))


RACES: dict[str, Callable[[Programs], Trial]] = {
    "atis": partial(public_grammar, "ATIS"),
    "atis-warm": partial(warm, "ATIS"),
    "commandtalk": partial(public_grammar, "CommandTalk"),
    "commandtalk-warm": partial(warm, "CommandTalk"),
    "wsj-best": tags,
    "wsj-parent": partial(tags, parent=True),
    "wsj-words": words,
    "wsj-markov": lambda programs: words(programs, "--parent", "--markov", "2", first=50),
    "wsj-short": short,
    "wsj-threads": threads,
    "wsj-k-best": k_best,
    "wsj-k-best-many": partial(k_best, shortest=38, first=None),
    "tiny": tiny,
    "first-tree": first_tree,
}
