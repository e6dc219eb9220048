import os
from collections.abc import Callable
from pathlib import Path

import pytest

from parsewood import Grammar, Parser


@pytest.fixture(scope="session")
def repository() -> Path:
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def nltk_data() -> Callable[[str], Path]:
    """Finds a path under `NLTK_DATA`. Without it the test is skipped, except in CI."""

    def find(path: str) -> Path:
        for root in filter(None, os.environ.get("NLTK_DATA", "").split(os.pathsep)):
            if (found := Path(root, path)).exists():
                return found
        give_up = pytest.fail if "PARSEWOOD_REQUIRE_DATA" in os.environ else pytest.skip
        return give_up(f"set NLTK_DATA to a folder that has {path}")

    return find


@pytest.fixture(scope="session")
def atis_suite(nltk_data) -> list[tuple[list[str], int]]:
    """The test sentences, with their published counts."""
    text = nltk_data("grammars/large_grammars/atis_sentences.txt").read_text("latin-1")
    cases = [line.split(":", 1) for line in text.splitlines() if line[:1].isdigit()]
    assert len(cases) == 98
    return [(words.split(), int(count)) for count, words in cases]


@pytest.fixture
def weighted(repository) -> Parser:
    return Parser(Grammar.load(repository / "corpora/weighted.pcfg"))


@pytest.fixture
def catalan() -> Parser:
    return Parser(Grammar("S -> S S | 'b'"))
