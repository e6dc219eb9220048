"""The results of `evaluate`. Their fields are named as in the records of `parsewood eval`."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Score:
    """How well test trees agree with gold trees. Shares are in percent."""

    precision: float
    recall: float
    f1: float
    exact_match: float
    sentences: int
    """Those that were scored."""
    unparsed: int
    """Those without a parse. They count against recall, or with `params` are skipped."""
    gold_brackets: int
    test_brackets: int
    matched_brackets: int
    skipped: int
    """The sentences that were not scored."""
    faulty: int
    """Those of them that `skip_faulty` went past."""
    crossing: float
    """The mean number of brackets in a parse that cross a gold one."""
    no_crossing: float
    at_most_two_crossing: float
    tagging_accuracy: float
    words: int
    """Those that count in spans, in the sentences with a parse."""
    correct_tags: int


@dataclass(frozen=True, kw_only=True)
class SentenceScore:
    """One sentence of an `Evaluation`."""

    sentence: int
    """Its place among the test trees, from 1."""
    length: int
    status: Literal["scored", "unparsed", "faulty"]
    precision: float
    recall: float
    f1: float
    gold_brackets: int
    test_brackets: int
    matched_brackets: int
    crossing: int
    tagging_accuracy: float
    words: int
    correct_tags: int
    fault: str | None
    """Why it was skipped, if it is faulty."""


@dataclass(frozen=True, kw_only=True)
class Evaluation(Score):
    """The `Score` of all the sentences, with each one's own."""

    per_sentence: tuple[SentenceScore, ...] = field(repr=False)
    cutoff: Score | None = field(repr=False)
    """With `params`, EVALB's second summary: of the sentences of at most `cutoff_length` words."""
    cutoff_length: int | None = field(repr=False)
