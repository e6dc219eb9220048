"""Trees under a feature grammar, in a form that is equal whatever their variables are called."""

import re
from typing import Any

from nltk import Tree
from nltk.featstruct import SLASH, TYPE, FeatStructReader, FeatureValueUnion
from nltk.grammar import FeatStructNonterminal
from nltk.sem import logic


class Formulas(logic.LogicParser):
    def parse(self, data: str, signature: Any = None) -> Any:
        """NLTK prints ill-typed formulas that it cannot read. Their texts are compared."""
        try:
            return super().parse(data, signature)
        except logic.LogicalExpressionException:
            text = re.sub(r"\b[a-zA-Z]\d*\b", "_", data)
            return logic.ConstantExpression(logic.Variable(text))


FORMULAS = Formulas()
READER = FeatStructReader((SLASH, TYPE), FeatStructNonterminal, logic_parser=FORMULAS)
WORD = re.compile(r"\s*([^\s()]*)\s*")


def read_tree(text: str, at: int = 0) -> tuple[Tree, int]:
    """One of parsewood's trees with NLTK's categories for labels, and the place where it ends."""
    label, at = READER.read_partial(text, at + 1)
    children = []
    while True:
        word = WORD.match(text, at)
        assert word
        at = word.end()
        if word[1]:
            children.append(word[1])
        elif text[at] == ")":
            return Tree(label, children), at + 1
        else:
            child, at = read_tree(text, at)
            children.append(child)


def canonical_tree(tree: Tree | str) -> str:
    if isinstance(tree, str):
        return tree
    return f"({' '.join([canonical(tree.label()), *map(canonical_tree, tree)])})"


def canonical(value: Any, seen: dict[Any, int] | None = None) -> str:
    """`seen` numbers the variables and structures in the order in which they are met."""
    seen = {} if seen is None else seen
    if isinstance(value, logic.Variable):
        return f"?{seen.setdefault(value, len(seen))}"
    if isinstance(value, logic.Expression):
        # NLTK reduces only under a rule that binds something. Printing ungroups `a & b & c`.
        return formula(FORMULAS.parse(str(value.simplify())), [], seen)
    if isinstance(value, dict | list) and id(value) in seen:
        return f"->{seen[id(value)]}"
    if isinstance(value, dict | list):
        seen[id(value)] = len(seen)
    if isinstance(value, dict):
        # NLTK writes a missing slash in as False wherever it has compared it.
        features = sorted((it for it in value if it != SLASH or value[it] is not False), key=str)
        return f"[{','.join(f'{it}={canonical(value[it], seen)}' for it in features)}]"
    if isinstance(value, frozenset):
        # The items have no order in which to number their new variables.
        items = sorted(canonical(item, dict(seen)) for item in value)
        return f"{{{('+' if isinstance(value, FeatureValueUnion) else ',').join(items)}}}"
    if isinstance(value, list | tuple):
        return f"{type(value).__name__}({','.join(canonical(item, seen) for item in value)})"
    return repr(value)


def formula(term: Any, bound: list[logic.Variable], seen: dict[Any, int]) -> str:
    if isinstance(term, logic.AbstractVariableExpression):
        if term.variable in bound:
            return f"#{bound.index(term.variable)}"
        is_constant = isinstance(term, logic.ConstantExpression) and str(term)[0] not in "?@"
        return f"<{term}>" if is_constant else canonical(term.variable, seen)
    if isinstance(term, logic.VariableBinderExpression):
        parts = [formula(term.term, [term.variable, *bound], seen)]
    else:
        parts = term.visit(lambda part: formula(part, bound, seen), list)
    return f"{type(term).__name__.removesuffix('Expression')}({','.join(parts)})"
