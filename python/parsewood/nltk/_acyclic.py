"""The finitely many trees that NLTK means to list where a cycle allows infinitely many."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from .._native import Forest, Node, Tree
from .._records import Alternative

_T = TypeVar("_T")


class _Goal(NamedTuple):
    """A node that has yet to be expanded, in a linked list of them."""

    node: Node
    above: frozenset[tuple[Any, ...]]
    """The rules of its ancestors over the same words."""
    rest: "_Goal | None"


def acyclic_trees(
    forest: Forest, build: Callable[[str, list[Any]], _T], leaves: Sequence[Any]
) -> Iterator[_T]:
    """The trees in which no rule stands above itself over the same words, made by `build`."""
    return (_assemble(preorder, build, leaves) for preorder in acyclic_derivations(forest))


def acyclic_derivations(forest: Forest) -> Iterator[list[tuple[Node, Alternative]]]:
    """The same trees, each as its nodes in preorder. The list changes at the next step.

    It backtracks over a tree's choices in preorder, so it is lazy and does not recurse.
    """
    root = forest.root()
    if root is None:
        return
    open_choices = [(_Goal(root, frozenset(), None), _alternatives(root))]
    chosen: list[tuple[Node, Alternative]] = []
    while open_choices:
        (node, above, goal), ways = open_choices[-1]
        del chosen[len(open_choices) - 1 :]
        way = next((way for way in ways if _rule(node, way) not in above), None)
        if way is None:
            open_choices.pop()
            continue
        chosen.append((node, way))
        for child in reversed(way.children):
            is_below = way.rule and child.span == node.span
            goal = _Goal(child, above | {_rule(node, way)} if is_below else frozenset(), goal)
        if goal is None:
            yield chosen
        else:
            open_choices.append((goal, _alternatives(goal.node)))


def is_acyclic(tree: Tree) -> bool:
    """Whether `acyclic_trees` has it."""
    repeats = []

    def node(label: str, children: list[Any]) -> tuple[str, int, set[Any]]:
        """A child, like the result, is a label, a number of words, and the rules over them all."""
        rule, words = (label, *(child[0] for child in children)), sum(c[1] for c in children)
        below = {each for _, length, rules in children if length == words for each in rules}
        repeats.append(rule in below)
        return label, words, below | {rule}

    tree.fold(node, lambda word: (word, 1, set()))
    return not any(repeats)


def _rule(node: Node, way: Alternative) -> tuple[Any, ...]:
    """Under features, each instance of a written rule is a rule of its own."""
    return way.rule, node.label, *(child.label for child in way.children)


def _alternatives(node: Node) -> Iterator[Alternative]:
    """Those that may stay on a cycle come last, so that small trees come first."""
    postponed = []
    for way in node.alternatives():
        if any(child.span == node.span and not child.is_terminal for child in way.children):
            postponed.append(way)
        else:
            yield way
    yield from postponed


def _assemble(
    preorder: list[tuple[Node, Alternative]],
    build: Callable[[str, list[Any]], _T],
    leaves: Sequence[Any],
) -> _T:
    made: list[Any] = []
    for node, way in reversed(preorder):
        children = [made.pop() for _ in way.children]
        made.append(build(node.label, children) if way.rule else leaves[node.span[0]])
    tree: _T = made.pop()
    return tree
