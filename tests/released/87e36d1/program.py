"""Written for the release that this folder is named after. `program.txt` is what it printed."""

import json
import math
import pickle
import warnings
from pathlib import Path

import nltk

import parsewood
import parsewood.nltk
from parsewood import Grammar, Limits, Parser, Rule, Terminal, Tree


def show(name, *values):
    print(f"{name}:", *(round(it, 9) if isinstance(it, float) else it for it in values))


def caught(work):
    try:
        work()
    except parsewood.ParsewoodError as error:
        return error
    raise AssertionError("nothing was raised")


def describe(value):
    """All that a stored value is good for."""
    if isinstance(value, Grammar):
        return [value.start, value.is_weighted, [rule[:3] for rule in value.rules()]]
    if isinstance(value, Parser):
        options = [value.stack, value.table, value.ignore_case, value.unknown_words]
        return [describe(value.grammar), options, value.limits.timeout, value.limits.max_states]
    if isinstance(value, parsewood.Forest):
        ranked = [(str(tree), round(weight, 9)) for tree, weight in value.k_best(3)]
        return [value.words(), value.count(), ranked]
    if isinstance(value, parsewood.ParsewoodError):
        return [type(value).__name__, getattr(value, "line", None), getattr(value, "limit", None)]
    if isinstance(value, nltk.ParserI):
        return [str(tree) for tree in value.parse(["b", "b", "b"])]
    if isinstance(value, parsewood.Failure):
        return [value.position, value.word, value.expected, value.could_end, value.unknown]
    if isinstance(value, parsewood.Explanation):
        return [value.count, value.place_count, [place.span for place in value.places]]
    if isinstance(value, parsewood.Marginals):
        return [(it.label, it.span, round(it.expected, 9)) for it in value.constituents]
    if isinstance(value, Limits):
        return [value.timeout, value.max_memory]
    return str(value)


grammar = Grammar.load("weighted.pcfg", start="S", limits=Limits(max_rule_length=9))
show("grammar", grammar.terminals(), grammar.nonterminals(), grammar.with_start("NP").start)
show("text", Grammar(str(grammar), start=None, limits=None) == grammar)
built = Grammar.from_rules([Rule("a b", ("a b", Terminal("'\""))), Rule("a b", ())], start="a b")
show("built", str(built))
show("listed", list(built.sentences(max_words=2, limits=Limits())))
show("drawn", next(grammar.sentences(seed=3)))
with warnings.catch_warnings(record=True) as warned:
    warnings.simplefilter("always")
    notation = Grammar.load("notation.cfg")
show("warned", [(it.kind, it.line, it.column) for it in warned[0].message.diagnostics])
show("lint", [(it.kind, it.line) for it in notation.lint()])

parser = Parser(grammar)
sentence = "she saw a man in the park on the hill"
forest = parser.parse(sentence)
show("forest", bool(forest), forest.count(), forest.is_infinite(), forest.cycle(), forest.inside())
show("trees", *forest.trees(), forest.nth_tree(number=2), next(iter(forest)))
show("best", forest.best().tree, forest.best().log_weight)
show("samples", *forest.samples(k=2, seed=5), *forest.samples(1, seed=5, uniform=True))
filtered = forest.filter(require=[("NP", 2, 7)], forbid=[(2, 10)])
show("filtered", describe(filtered))
marginals = parser.parse("they can fish").marginals()
for it in marginals.constituents:
    show("marginal", it.label, it.span, it.is_terminal, it.posterior, it.log_inside, it.log_outside)
show("uses", sorted((str(rule), round(uses, 9)) for rule, uses in marginals.rules.items()))
explanation = forest.explain(places=1, rows=2)
for place in explanation.places:
    show("place", place.label, place.span, place.trees, place.share)
    for choice in place.choices:
        show("choice", choice.rule, choice.trees, [(it.spans, it.trees) for it in choice.splits])
root = forest.root()
show("root", root.label, root.span, root.is_terminal, len(forest.nodes()))
show("ways", [(way.rule, [it.span for it in way.children]) for way in root.alternatives()])
show("data", len(json.loads(forest.to_json())["nodes"]), forest.to_dot()[:7])
show("pictures", "<html" in forest.to_html(), "<svg" in forest._repr_svg_())

tree = Tree(text="(S (NP (Det the) (N man)) (VP saw))")
show("tree", tree.label, tree.span, tree.words(), len(tree), tree[0], tree[1:][0], tree.children[1])
show("subtrees", [it.label for it in tree.subtrees()], tree.to_nltk().height(), tree.to_json())
show("fold", tree.fold(node=lambda _, below: sum(below), word=len))
show("layouts", tree.indented(), tree.drawn(limits=None), tree.to_svg()[:4], tree.to_dot()[:7])

failure = parser.diagnose("they saw the the")
show("failure", parser.recognize("they they"), describe(failure), parser.parse_partial("a man a"))
session = parser.session()
show("session", session.feed("they"), session.feed(words="the"), session.next_words())
show("session", session.feed(["fish"]), session.is_complete(), session.finish().count())
batch = ["they fish", "fish they", ["they", ("swim", "V")]]
show("batches", parser.count_many(batch, threads=2), parser.recognize_many(sentences=batch))
show("batches", [it.count() for it in parser.parse_many(batch, return_exceptions=True)])
show("batches", [it and str(it.tree) for it in parser.best_many(batch)])

limits = Limits(timeout=None, max_states=5000)
lenient = Parser(
    grammar, stack="tree", table="lr1", limits=limits, ignore_case=True, unknown_words=["N"]
)
tagged = lenient.parse(["THEY", *parsewood.tagged("can/Aux:0.7|V:0.3"), ("swim", ["V", "N"])])
induced = Parser(Grammar.load("induced.pcfg"))
cyclic = Parser(Grammar.load("cyclic.cfg")).parse("snow melts")
show("cyclic", cyclic.count() == math.inf, cyclic.cycle())
show("cycle", caught(lambda: next(cyclic.samples(uniform=True))).cycle)
slow = Parser(grammar, limits=Limits(timeout=0))
show("timeout", isinstance(caught(lambda: slow.parse(sentence)), TimeoutError))

cfg = nltk.CFG.fromstring("S -> S S | 'b'")
pcfg = nltk.PCFG.fromstring("S -> S S [0.25] | S 'b' [0.25] | 'b' [0.5]")
for name in ["", "BottomUp", "BottomUpLeftCorner", "Earley", "LeftCorner", "TopDown"]:
    chart_parser = getattr(parsewood.nltk, f"{name}ChartParser")(cfg)
    parses = list(chart_parser.chart_parse(["b", "b", "b"]).parses(cfg.start()))
    show("nltk", describe(chart_parser), chart_parser.count(["b"] * 5), len(parses))

values = {
    "grammar": grammar,
    "built": built,
    "notation": notation,
    "latin-1": Grammar.load("latin-1.cfg"),
    "parser": lenient,
    "filtered": filtered,
    "tagged": tagged,
    "unknown": lenient.parse("They saw otters"),
    "induced": induced.parse("She opened the lighthouse ."),
    "cyclic": cyclic,
    "failed": parser.parse("they they"),
    "tree": tree,
    "subtree": tree[0],
    "scored": forest.best().tree,
    "rule": grammar.rules()[3],
    "limits": limits,
    "failure": failure,
    "explanation": explanation,
    "marginals": marginals,
    "grammar error": caught(lambda: Grammar("S -> 'a'\nS -> 'b")),
    "limit error": caught(lambda: Parser(grammar, limits=Limits(max_states=1)).parse(sentence)),
    "chart parser": parsewood.nltk.EarleyChartParser(cfg),
    "viterbi parser": parsewood.nltk.ViterbiParser(pcfg),
}
if not Path("values.pickle").exists():
    Path("values.pickle").write_bytes(pickle.dumps(values))
stored = pickle.loads(Path("values.pickle").read_bytes())
for name, value in values.items():
    show(name, describe(value))
    show(f"{name}, stored", describe(stored[name]) == describe(value))
