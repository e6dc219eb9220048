"""`Grammar.to_nltk`."""

import nltk

from .._native import Grammar
from .._records import Terminal


def export(grammar: Grammar) -> nltk.CFG:
    symbols = {name: nltk.Nonterminal(name) for name in grammar.nonterminals()}
    productions = []
    for lhs, rhs, weight, _ in grammar.rules():
        right = [each.word if isinstance(each, Terminal) else symbols[each] for each in rhs]
        productions.append(
            nltk.Production(symbols[lhs], right)
            if weight is None
            else nltk.ProbabilisticProduction(symbols[lhs], right, prob=weight)
        )
    # All that `PCFG` adds on construction is to refuse weights that do not sum to one. Its parsers
    # have no need of that, and scaling the weights would change which tree is best.
    exported = object.__new__(nltk.PCFG if grammar.is_weighted else nltk.CFG)
    nltk.CFG.__init__(exported, symbols[grammar.start], productions)
    return exported
