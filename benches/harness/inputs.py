"""Grammars and sentences. Whatever is made here stays under `target/`."""

import os
import random
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from . import ROOT, WORK
from .answers import Answer, count
from .programs import output_of

CORPORA = ROOT / "corpora"
ENGLISH, EXPRESSIONS = CORPORA / "english.cfg", CORPORA / "expressions.cfg"
# `drivers/signed.y` is the same for Bison.
SIGNED = """E -> E '+' T | T
T -> T '*' F | F
F -> '(' E ')' | Sign 'n'
Sign -> '-' |"""


class MissingData(Exception):
    """A row needs public data that this machine lacks."""


def write(name: str, lines: Iterable[str]) -> Path:
    path = WORK / name
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def nltk_data(folder: str) -> Path:
    for root in os.environ.get("NLTK_DATA", "").split(os.pathsep):
        if root and (path := Path(root, folder)).exists():
            return path.resolve()
    raise MissingData(
        f"NLTK_DATA has no {folder}. To get it: "
        'python -m nltk.downloader -d "$NLTK_DATA" large_grammars treebank'
    )


def suite(path: Path) -> tuple[list[str], list[Answer]]:
    """The sentences of a test suite, and their numbers of trees."""
    cases = re.findall(r"^(\d+) *: *(.*)", path.read_text("latin-1"), re.MULTILINE)
    return [sentence for _, sentence in cases], [count(trees) for trees, _ in cases]


def treebank_files(first: int, last: int) -> list[Path]:
    folder = nltk_data("corpora/treebank/combined")
    return [folder / f"wsj_{number:04}.mrg" for number in range(first, last + 1)]


@cache
def treebank_grammar(binary: Path, *options: str, files: int = 179) -> Path:
    text = output_of(binary, "induce", *treebank_files(1, files), *options)
    return write(f"wsj{''.join(options)}-{files}.pcfg", text.splitlines())


@cache
def treebank_sentences(binary: Path, show: str = "tags") -> list[str]:
    options = ("--show", show, "--max-words", "40")
    return output_of(binary, "treebank", *treebank_files(180, 199), *options).splitlines()


def long_sentence(binary: Path, grammar: Path, length: int) -> str:
    """The first `length` tags that parse, of test sentences run together from the start of one."""
    sentences = treebank_sentences(binary)
    for first in range(len(sentences)):
        tags = " ".join(" ".join(sentences[first:]).split()[:length])
        if output_of(binary, "recognize", grammar, f"-s={tags}").startswith("True"):
            return tags
    raise MissingData(f"no {length} tags in a row have a parse")


def expression(tokens: int, signed: float = 0) -> str:
    """Random arithmetic of at least `tokens` tokens, with a sign on `signed` of its numbers."""
    choices = random.Random(1)
    pieces: list[str] = []
    depth = 0
    while True:
        while len(pieces) + depth + 2 <= tokens and choices.random() < 0.2:
            pieces.append("(")
            depth += 1
        if signed and choices.random() < signed:
            pieces.append("-")
        pieces.append("n")
        while depth and choices.random() < 0.25:
            pieces.append(")")
            depth -= 1
        if len(pieces) + depth >= tokens:
            return " ".join(pieces + [")"] * depth)
        pieces.append(choices.choice("+*"))


def english_copies(copies: int) -> list[str]:
    """Copies of the English grammar with their own nonterminals. All of them read every word."""
    rules = [line for line in ENGLISH.read_text().splitlines() if "->" in line]
    renamed = (
        re.sub(r"(?<!')\b[A-Z]\w*", rf"\g<0>_{copy}", rule)
        for copy in range(copies)
        for rule in rules
    )
    return [*(f"Top -> S_{copy}" for copy in range(copies)), *renamed]
