"""NLTK's categories for the trees of a forest, made by unifying their productions once more."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import nltk
from nltk import featstruct
from nltk.parse.featurechart import FeatureTreeEdge, InstantiateVarsChart


class Phrase(NamedTuple):
    """A subtree. Within one sentence, equal ones are one object."""

    label: Any
    """One of NLTK's categories, or `None` for a word."""
    children: tuple["Phrase", ...]
    start: int
    end: int


class Replay:
    """Joins the phrases of one sentence. Trees share most of their work, so it remembers all."""

    def __init__(self, tokens: list[Any], chart_class: Any) -> None:
        self._tokens = tokens
        self.words = [Phrase(None, (), at, at + 1) for at in range(len(tokens))]
        instantiates = isinstance(chart_class, type) and issubclass(
            chart_class, InstantiateVarsChart
        )
        self._chart = chart_class(tokens) if instantiates else None
        self._joined: dict[tuple[int, ...], Phrase | None] = {}
        self._phrases: dict[tuple[int, ...], list[Phrase]] = {}
        self._parents: dict[tuple[int, ...], Any] = {}
        self._labels: dict[Any, Any] = {}

    def join(
        self, production: nltk.Production, children: Sequence[Phrase], end: int
    ) -> Phrase | None:
        """The phrase that a production makes of these children, unless their features clash."""
        place = (end, *map(id, children))
        key = (id(production), *place)
        if key not in self._joined:
            label, found = self._parent(production, children), None
            if label is not None:
                start = children[0].start if children else end
                label = self._instantiated(label, (start, end))
                # Not by hash, which tells formulas apart by the names of their bound variables.
                rivals = self._phrases.setdefault(place, [])
                found = next((rival for rival in rivals if rival.label == label), None)
                if found is None:
                    rivals.append(found := Phrase(label, tuple(children), start, end))
            self._joined[key] = found
        return self._joined[key]

    def tree(self, root: Phrase, tree_class: Callable[..., Any]) -> Any:
        """A new tree, which shares only its labels with others."""
        pending, order = [root], []
        while pending:
            order.append(pending.pop())
            pending.extend(order[-1].children)
        made: list[Any] = []
        for label, children, start, _ in reversed(order):
            first = len(made) - len(children)
            made[first:] = [
                self._tokens[start] if label is None else tree_class(label, made[first:])
            ]
        return made[0]

    def _parent(self, production: nltk.Production, children: Sequence[Phrase]) -> Any:
        key = (id(production), *(id(child.label) for child in children))
        if key not in self._parents:
            label = _unified(production, [child.label for child in children])
            self._parents[key] = label and self._labels.setdefault(label, label)
        return self._parents[key]

    def _instantiated(self, label: Any, span: tuple[int, int]) -> Any:
        """The label with a new variable of logic for each `@x`, if the chart's class does that."""
        if self._chart is None:
            return label
        if fresh := self._chart.inst_vars(FeatureTreeEdge(span, label, ())):
            label = label.substitute_bindings(fresh)
        return self._labels.setdefault(label, label)


def _unified(production: nltk.Production, labels: list[Any]) -> Any:
    """The production's left side over children with these labels, or `None`."""
    left, bindings = production.lhs(), dict[Any, Any]()
    for wanted, label in zip(production.rhs(), labels, strict=True):
        if label is not None:
            held = [left, *production.rhs(), *bindings, *bindings.values()]
            taken = featstruct.find_variables(held, featstruct.FeatStruct)
            apart = label.rename_variables(used_vars=taken)
            if featstruct.unify(wanted, apart, bindings, rename_vars=False) is None:
                return None
    return left.substitute_bindings(bindings) if bindings else left
