"""NLTK's recursive descent parser, whose trees come in the order of the grammar's rules."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, reduce
from operator import or_
from typing import Any, NamedTuple

import nltk

from .._native import Forest
from .._records import Limits
from ._acyclic import acyclic_trees
from ._stand_in import TIMEOUT, StandIn, Translation


class RecursiveDescentParser(StandIn, nltk.RecursiveDescentParser):  # type: ignore[misc]
    """Finds all trees in the order of `nltk.RecursiveDescentParser`, under left recursion too."""

    def __init__(
        self,
        grammar: nltk.CFG,
        trace: int = 0,
        max_time: float | None = TIMEOUT,
        *,
        limits: Limits | None = None,
    ) -> None:
        super().__init__(grammar, max_time, limits)

    def trace(self, trace: int = 2) -> None:
        """Does nothing."""

    def parse(self, tokens: Iterable[Any]) -> Iterator[nltk.Tree]:
        """The trees that `ChartParser` finds, lazily. Under a cycle they are in its order."""
        tokens = list(tokens)
        forest, node = self._translation.parse(tokens), self._translation.builder(nltk.Tree)
        if forest.is_infinite():
            return acyclic_trees(forest, node, tokens)
        derivations = _derivations(self._translation, forest)
        return (_assemble(derivation, node, tokens) for derivation in derivations)


class _Goal(NamedTuple):
    """A symbol that has yet to be expanded, in a linked list of them."""

    symbol: str
    ends: int
    """The positions from which the goals after it can be met, as a set of bits."""
    rest: "_Goal | None"


def _derivations(
    translation: Translation, forest: Forest
) -> Iterator[list[tuple[str, int | None]]]:
    """Each tree's nodes in preorder, with their numbers of children, or `None` for a word.

    It is a depth-first search, which the forest's nodes keep out of every dead end.
    """
    starts: dict[str, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for node in forest.nodes():
        starts[node.label][node.span[1]] |= 1 << node.span[0]

    @cache
    def before(symbol: str, ends: int) -> int:
        return reduce(or_, (bits for end, bits in starts[symbol].items() if ends >> end & 1), 0)

    @cache
    def rules(lhs: str, ends: int) -> list[tuple[int, list[tuple[str, int]]]]:
        """Those that can end there: where each can start, and its goals from right to left."""
        found = []
        for rhs in translation.right_sides.get(lhs, ()):
            positions, goals = ends, []
            for symbol in reversed(rhs):
                goals.append((symbol, positions))
                positions = before(symbol, positions)
            if positions:
                found.append((positions, goals))
        return found

    def expansions(goal: _Goal, position: int) -> Iterator[tuple[_Goal, int, int | None, Any]]:
        if goal.symbol not in translation.labels:
            yield goal, position + 1, None, goal.rest
        for positions, goals in rules(goal.symbol, goal.ends):
            if positions >> position & 1:
                rest = goal.rest
                for symbol, ends in goals:
                    rest = _Goal(symbol, ends, rest)
                yield goal, position, len(goals), rest

    root = _Goal(translation.parser.grammar.start, 1 << len(forest.words()), None)
    open_choices = [expansions(root, 0)] if forest else []
    chosen: list[tuple[str, int | None]] = []
    while open_choices:
        del chosen[len(open_choices) - 1 :]
        if (expansion := next(open_choices[-1], None)) is None:
            open_choices.pop()
            continue
        goal, position, children, rest = expansion
        chosen.append((goal.symbol, children))
        if rest is None:
            yield chosen
        else:
            open_choices.append(expansions(rest, position))


def _assemble(
    preorder: list[tuple[str, int | None]],
    build: Callable[[str, list[Any]], Any],
    tokens: list[Any],
) -> Any:
    made: list[Any] = []
    words = reversed(tokens)
    for name, children in reversed(preorder):
        made.append(
            next(words) if children is None else build(name, [made.pop() for _ in range(children)])
        )
    return made.pop()
