"""What a `Model` tells of itself, and of its training."""

from dataclasses import dataclass
from typing import Literal

from ._scores import Score


@dataclass(frozen=True)
class Step:
    """One iteration of `Model.train`."""

    cycle: int
    """From 1."""
    grammar: int
    """Which grammar of the product it trained, from zero."""
    stage: Literal["split", "train", "merge", "smooth"]
    log_likelihood: float
    """Of the trees with their words, under the weights that it made."""
    subcategories: int
    """Those that the grammar now has, of all labels."""
    ends_cycle: bool
    """Whether it is the last of its cycle, for all the grammars."""
    held_out: Score | None
    """If so, how the cycle's model parses the held-out trees, if there are any."""


@dataclass(frozen=True)
class Subcategory:
    """One of the kinds into which a model has split a label."""

    grammar: int
    """Which grammar of a product has it, from zero."""
    label: str
    number: int
    """Among that label's, from zero."""
    share: float
    """Of that label's nodes."""
    words: tuple[tuple[str, float], ...]
    """The likeliest under it, with their probabilities. `<unk>` is all unknown words."""
    children: tuple[tuple[tuple[tuple[str, int], ...], float], ...]
    """The likeliest under it, each a label and a number, with their probabilities."""
