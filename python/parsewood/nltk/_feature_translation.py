"""An NLTK feature grammar with a parser for it, and the way back to NLTK's trees."""

import pickle
import re
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import nltk
from nltk.grammar import FeatureGrammar

from .. import _pickling
from .._errors import LimitError, TimeLimitError
from .._native import Forest, Grammar, Node, Parser, Tree
from .._records import Alternative, Limits
from ._acyclic import acyclic_derivations
from ._feature_text import FeatureText
from ._replay import Phrase, Replay
from ._stand_in import Translation

_CITED_RULE = re.compile(r"`[^`]*` \(line (\d+)\)")

_Step = tuple[int | None, int, int]
"""A node: its rule's line, or `None` for a word; its number of children; and where it ends."""


class FeatureTranslation(Translation):
    """The parser finds which productions make each tree, and NLTK's values then label it."""

    def __init__(self, grammar: FeatureGrammar, limits: Limits) -> None:
        text = FeatureText(grammar)
        self.grammar, self.names = grammar, text.words
        self.productions, self.is_exact = text.productions, text.is_exact
        self.parser = Parser(Grammar._restore(text.source.encode(), text.start), limits=limits)

    @staticmethod
    def check(grammar: Any, parser: str) -> None:
        if not isinstance(grammar, FeatureGrammar):
            hint = "; use ChartParser" if isinstance(grammar, nltk.CFG) else ""
            kind = type(grammar).__name__
            raise TypeError(f"{parser} needs NLTK's FeatureGrammar, not a {kind}{hint}")

    def parse(self, tokens: list[Any]) -> Forest:
        try:
            return super().parse(tokens)
        except LimitError as error:
            raise self._reworded(error) from None

    def trees(
        self, forest: Forest, tokens: list[Any], chart_class: Any, tree_class: Callable[..., Any]
    ) -> Iterator[Any]:
        """The distinct trees in the forest of these tokens, lazily."""
        replay, given, timeout = Replay(tokens, chart_class), set(), self.parser.limits.timeout
        fits, began = dict[int, bool](), time.monotonic()
        try:
            for steps in _derivations(forest):
                root = self._root(replay, steps)
                if root is not None and id(root) not in given:
                    given.add(id(root))
                    if id(root.label) not in fits:
                        fits[id(root.label)] = root.label.unify(self.grammar.start()) is not None
                    if fits[id(root.label)]:
                        yield replay.tree(root, tree_class)
                        began = time.monotonic()
                if timeout is not None and time.monotonic() - began > timeout:
                    message = f"no further tree was found in {timeout:g} seconds; raise max_time"
                    raise TimeLimitError(message, "timeout", timeout)
        except LimitError as error:
            raise self._reworded(error) from None

    def _root(self, replay: Replay, steps: Iterable[_Step]) -> Phrase | None:
        made: list[Phrase] = []
        for line, children, end in steps:
            if line is None:
                made.append(replay.words[end - 1])
                continue
            first = len(made) - children
            phrase = replay.join(self.productions[line - 1], made[first:], end)
            if phrase is None:
                return None
            made[first:] = [phrase]
        return made[0]

    def _reworded(self, error: LimitError) -> LimitError:
        """With NLTK's production in place of the numbers that stand for it."""
        error.args = (
            _CITED_RULE.sub(lambda it: f"`{self.productions[int(it[1]) - 1]}`", str(error)),
        )
        return error

    def __reduce__(self) -> tuple[Any, ...]:
        return load_feature_translation, (_pickling.VERSION, (self._pickled,))


@_pickling.once_per_process
def load_feature_translation(state: tuple[Any, ...]) -> FeatureTranslation:
    return FeatureTranslation(*pickle.loads(state[0]))


def _derivations(forest: Forest) -> Iterator[list[_Step]]:
    """Each tree's nodes, children before parents."""
    if forest.is_infinite():
        return map(_acyclic_steps, acyclic_derivations(forest))
    return map(_steps, forest)


def _acyclic_steps(preorder: list[tuple[Node, Alternative]]) -> list[_Step]:
    made: list[list[_Step]] = []
    for node, (rule, children) in reversed(preorder):
        steps = [step for _ in children for step in made.pop()]
        # The node above several roots has no rule, and is no part of a tree.
        if rule or not children:
            steps.append((rule.line if rule else None, len(children), node.span[1]))
        made.append(steps)
    return made[0]


def _steps(tree: Tree) -> list[_Step]:
    steps: list[_Step] = []
    lines = iter(tree._lines())

    def end() -> int:
        return steps[-1][2] if steps else 0

    tree.fold(
        lambda _, children: steps.append((next(lines), len(children), end())),
        lambda _: steps.append((None, 0, end() + 1)),
    )
    return steps
