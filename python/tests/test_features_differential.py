"""Feature grammars against NLTK, and the commands against one another."""

import contextlib
import itertools
import json
import random
import subprocess
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from canonical_features import canonical, canonical_tree, read_tree
from nltk import CFG, ChartParser, FeatStruct, FeatureChartParser, Nonterminal, Production, Tree
from nltk.featstruct import TYPE, SubstituteBindingsSequence, unify
from nltk.grammar import FeatureGrammar
from nltk.parse.featurechart import FeatureChart, InstantiateVarsChart
from nltk.sem.logic import SubstituteBindingsI, Variable
from random_features import KINDS, WORDS, Maker

COMMAND = Path(sysconfig.get_path("scripts"), "parsewood")
LONGEST, MOST_TREES, MOST_EDGES = 4, 6, 150
SENTENCES = [" ".join(it) for n in range(LONGEST + 1) for it in itertools.product(WORDS, repeat=n)]
# Under each of these some sentences parse, some clash, and some rule can never be used.
SEEDS = [("slashes", 9), ("gathered", 29)]
SMALL = "--max-category-size=16K"
FRESH = (Variable(f"?fresh{number}") for number in itertools.count())


def run(verb, grammar, *options, sentences=()):
    """The command's records."""
    given = [f"--sentence={sentence}" for sentence in sentences]
    command = [COMMAND, verb, grammar, "--format=jsonl", "--threads=1", *options, *given]
    done = subprocess.run(command, input="", capture_output=True, encoding="utf-8", timeout=60)
    assert done.returncode in (0, 1), done.stderr
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert len(records) == len(sentences) or not sentences, done.stderr
    return records


def generate(grammar, *options):
    return [" ".join(record["tokens"]) for record in run("generate", grammar, *options)]


def count(grammar):
    records = run("count", grammar, sentences=SENTENCES)
    return {sentence: it["count"] for sentence, it in zip(SENTENCES, records, strict=True)}


class TooManyEdges(Exception):
    """NLTK packs no meanings, so on a cycle that builds one it never ends."""


class Chart(InstantiateVarsChart):
    def insert(self, edge, *children):
        if self.num_edges() > MOST_EDGES:
            raise TooManyEdges
        # NLTK's own drops all but the first derivation of an edge that has an `@` variable.
        self.instantiate_edge(edge)
        return FeatureChart.insert(self, edge, *children)


@pytest.fixture(autouse=True)
def follow_bindings_in_sequences(monkeypatch):
    """In a tuple or a set, NLTK follows one binding and forgets those of the value."""

    def subst(_, value, bindings):
        while isinstance(value, Variable) and value in bindings:
            value = bindings[value]
        is_open = isinstance(value, SubstituteBindingsI)
        return value.substitute_bindings(bindings) if is_open else value

    monkeypatch.setattr(SubstituteBindingsSequence, "subst", subst)


def compare(grammar, records):
    """Holds each record's trees to NLTK's, and gives the number of sentences that had some."""
    parser, parsed = FeatureChartParser(grammar, chart_class=Chart), 0
    words = {symbol for rule in grammar.productions() for symbol in rule.rhs()}
    for record in records:
        try:
            trees = list(parser.parse(record["tokens"])) if words >= set(record["tokens"]) else []
        except TooManyEdges:
            continue
        except TypeError as error:
            # It cannot put a structure into a tuple or a set.
            if "frozen" in str(error):
                continue
            raise
        ours = {canonical_tree(read_tree(tree)[0]) for tree in record["trees"]}
        assert ours == set(map(canonical_tree, trees)), record["tokens"]
        assert len(record["trees"]) == int(record["count"])
        parsed += bool(ours)
    return parsed


def has_few_trees(record):
    if "error" in record:
        assert "keep growing" in record["error"]
        return False
    return record["count"] != "infinite" and int(record["count"]) <= MOST_TREES


def write(folder, kind, seed):
    path = folder / f"{kind}-{seed}.fcfg"
    path.write_text(Maker(kind, seed).grammar())
    return path, FeatureGrammar.fromstring(path.read_text())


def test_the_corpus_has_nltks_trees(repository):
    path = repository / "corpora/features.fcfg"
    sentences = ["what do you think she likes", "she waters moss in shade", "ferns grows"]
    grammar = FeatureGrammar.fromstring(path.read_text())
    assert compare(grammar, run("parse", path, sentences=sentences)) == 2


def parse_own_sentences(path):
    """The records of two sentences that the grammar generates, and of a near miss."""
    good = generate(path, "-n2", "--seed=1", "--max-words=6")
    changed = " ".join([*good[0].split()[:-1], random.Random(1).choice(good[1].split())])
    records = run("parse", path, f"-n{MOST_TREES}", sentences=[*good, changed])
    assert all(record["trees"] for record in records[:2]), path.name
    return records


def test_nltks_grammars_have_nltks_trees(nltk_data):
    # NLTK takes many seconds for a sentence of Alvey.
    paths = [it for it in nltk_data("grammars").glob("*/*.fcfg") if it.name != "alvey.fcfg"]
    with ThreadPoolExecutor(2) as pool:
        loaded = []
        for path in paths:
            with contextlib.suppress(ValueError):
                grammar = FeatureGrammar.fromstring(path.read_text("utf-8", "replace"))
                loaded.append((path, grammar, pool.submit(parse_own_sentences, path)))
        assert len(loaded) >= 20
        for path, grammar, records in loaded:
            assert compare(grammar, filter(has_few_trees, records.result())), path.name


@pytest.mark.parametrize("kind", KINDS)
def test_random_grammars_have_nltks_trees(kind, tmp_path):
    is_flat, parsed = kind in ("atoms", "slashes"), 0
    for seed in range(4) if is_flat else range(5, 7):
        path, grammar = write(tmp_path, kind, seed)
        records = run("parse", path, f"-n{MOST_TREES}", SMALL, sentences=SENTENCES[:15])
        records = [record for record in records if has_few_trees(record)]
        good = [record for record in records if record["trees"]]
        bad = [record for record in records if not record["trees"]]
        parsed += compare(grammar, good[-3:] + bad[:2])
        # Only rules that differ in a late feature may give trees that look alike.
        for record in good if is_flat else []:
            distinct = {canonical_tree(read_tree(tree)[0]) for tree in record["trees"]}
            assert len(distinct) == int(record["count"])
    assert parsed >= 2


def backbone(grammar):
    def plain(symbol):
        return symbol if isinstance(symbol, str) else Nonterminal(symbol[TYPE])

    rules = [Production(plain(it.lhs()), [*map(plain, it.rhs())]) for it in grammar.productions()]
    return CFG(plain(grammar.start()), rules)


@pytest.mark.parametrize(("kind", "seed"), SEEDS)
def test_the_commands_agree(kind, seed, tmp_path):
    path, grammar = write(tmp_path, kind, seed)
    counts = count(path)
    good = [sentence for sentence in SENTENCES if counts[sentence] != "0"]
    [comparison] = run("compare", path, *(f"--sentence={it}" for it in SENTENCES))
    assert len(comparison["contenders"]) == 5
    for stack in comparison["contenders"]:
        assert [each["trees"] for each in stack["runs"]] == list(counts.values()), stack["name"]
    longer = [it.split() for it in generate(path, "-n300", "--max-words=7")]
    assert sorted(" ".join(it) for it in longer if len(it) <= LONGEST) == sorted(good)

    for record in run("next", path, sentences=SENTENCES[:15]):
        begun = record["tokens"]
        rests = [it.split()[len(begun) :] for it in good if it.split()[: len(begun)] == begun]
        assert {rest[0] for rest in rests if rest} <= set(record["next"]), begun
        for word in record["next"] if record["exact"] else []:
            assert any(it[: len(begun) + 1] == [*begun, word] for it in longer), begun
        assert record["complete"] == ([] in rests), begun

    plain = ChartParser(backbone(grammar))
    whole = {"start": 0, "lhs": Nonterminal("S"), "is_complete": True}
    clashing = [
        sentence
        for sentence in sorted(set(SENTENCES[:15]) - set(good))
        if list(plain.chart_parse(sentence.split()).select(end=len(sentence.split()), **whole))
    ]
    assert clashing
    for record in run("explain", path, sentences=clashing):
        assert record["clash"]["expected"] != record["clash"]["found"], record["tokens"]

    [report] = run("check", path)
    dead = {lint["line"] for lint in report["warnings"] if lint["kind"] == "unsatisfiable"}
    assert dead
    lines = enumerate(path.read_text().splitlines(keepends=True), 1)
    path.write_text("".join(line for number, line in lines if number not in dead))
    assert count(path) == counts


def renamed(structure):
    variables = [variable for variable in structure.variables() if variable.name[0] == "?"]
    return structure.rename_variables(variables, new_vars=dict(zip(variables, FRESH, strict=False)))


def joined(one, other):
    return one and unify(one, renamed(other), rename_vars=False)


def derivations(grammar, tree):
    """The ways to make a tree, each as one structure: a `category`, and children by number."""
    if isinstance(tree, str):
        return [tree]
    found, choices = [], [derivations(grammar, child) for child in tree]
    for rule in (rule for rule in grammar.productions(tree.label()) if len(rule) == len(tree)):
        right = (it if isinstance(it, str) else FeatStruct(category=it) for it in rule.rhs())
        own = FeatStruct({str(at): it for at, it in enumerate(right)}, category=rule.lhs())
        for children in itertools.product(*choices):
            whole = renamed(own)
            for at, child in enumerate(children):
                whole = joined(whole, FeatStruct({str(at): child}))
            if whole and canonical(whole["category"]) == canonical(tree.label()):
                found.append(whole)
    return found


def as_tree(derivation):
    if isinstance(derivation, str):
        return derivation
    children = [as_tree(derivation[str(at)]) for at in range(len(derivation) - 1)]
    return Tree(derivation["category"], children)


@pytest.mark.parametrize(("kind", "seed"), [*SEEDS, ("sequences", 4)])
def test_a_resolved_tree_is_all_its_rules_unified_at_once(kind, seed, tmp_path):
    path, grammar = write(tmp_path, kind, seed)

    def first_trees(labels):
        records = run("parse", path, "-n1", f"--labels={labels}", sentences=SENTENCES)
        return [tree for record in records for tree in record["trees"]]

    full, resolved = first_trees("full"), first_trees("resolved")
    assert full != resolved
    for before, after in list(zip(full, resolved, strict=True))[:3]:
        ways = derivations(grammar, read_tree(before)[0])
        wholes = filter(None, (joined(way, FeatStruct(category=grammar.start())) for way in ways))
        assert canonical_tree(read_tree(after)[0]) in {canonical_tree(as_tree(it)) for it in wholes}
