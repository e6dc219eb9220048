import copy
import multiprocessing
import os
import pickle
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

from parsewood import Grammar, Limits, Parser, ParsewoodError, Rule, Terminal

SENTENCES = ["I saw the man" + " in the park" * n for n in range(12)] + ["man the", "otters"]


def travelled(value):
    return pickle.loads(pickle.dumps(value))


def test_a_grammar_keeps_its_lines_and_start():
    grammar = Grammar("# A comment\nS -> A A\n\nA -> 'é' | 'b'", start="A")
    assert travelled(grammar) == grammar == copy.deepcopy(grammar)
    assert travelled(grammar).rules() == grammar.rules()


def test_a_grammar_of_rules_keeps_odd_names_and_the_order_of_its_symbols():
    odd = ["", "a b", "'\"", "\n", "->", "ε", "\0", "%start", "#"]
    rules = [Rule(name, (Terminal(name), odd[0]), 1e-300) for name in odd]
    grammar = Grammar.from_rules(rules, start="#")
    assert travelled(grammar) == grammar
    assert travelled(grammar).nonterminals() == grammar.nonterminals()


def test_a_parser_keeps_its_options_and_is_loaded_once(weighted):
    options = {
        "stack": "lang",
        "table": "lr1",
        "limits": Limits(timeout=None, max_states=99),
        "ignore_case": True,
        "unknown_words": ["N"],
    }
    parser = Parser(weighted.grammar, **options)
    assert {name: getattr(travelled(parser), name) for name in options} == options
    assert travelled(parser) is travelled(parser) is not travelled(weighted)
    assert travelled(parser).grammar is travelled(weighted.grammar)


def test_answers_pickle(weighted):
    forest = weighted.parse(["I", ("spied", {"V": 0.5}), "the", ("(a b)", "N"), "in", "a", "park"])
    assert list(travelled(forest).k_best()) == travelled(list(forest.k_best()))
    subtree = forest.best().tree[1]
    assert (travelled(subtree), travelled(subtree).span) == (subtree, (1, 7))
    assert travelled(weighted.diagnose("man the")) == weighted.diagnose("man the")


@pytest.mark.parametrize(
    "fail",
    [
        lambda: Grammar("S -> 'a'\nS -> 'b"),
        lambda: Parser(Grammar("S -> S | 'a'")).parse("a").inside(),
        lambda: Parser(Grammar("S -> 'a'"), limits=Limits(timeout=0)).parse("a"),
        lambda: Parser(Grammar("S -> 'a'"), limits=Limits(max_memory=0)).parse("a"),
    ],
)
def test_exceptions_pickle(fail):
    with pytest.raises(ParsewoodError) as raised:
        fail()
    error, again = raised.value, travelled(raised.value)
    assert vars(error)
    assert (type(again), str(again), vars(again)) == (type(error), str(error), vars(error))


def test_a_stored_version_1_pickle_loads():
    """Never write this file again: it stands for the pickles that users have kept."""
    stored = pickle.loads(Path(__file__).with_name("version-1.pickle").read_bytes())
    grammar, parser, forest, tree = stored
    assert grammar == parser.grammar == Grammar("S -> S S [0.25] | 'b' [0.75]")
    assert (parser.stack, parser.table, parser.limits.timeout) == ("tomita", "slr", 5)
    assert (parser.parse("B B B B").count(), forest.count(), str(tree)) == (5, 2, "(S b)")


def test_a_newer_version_is_refused(catalan):
    for value in [catalan.grammar, catalan, catalan.parse("b"), catalan.parse("b").nth_tree(0)]:
        load, (version, _) = value.__reduce__()
        with pytest.raises(pickle.UnpicklingError, match="upgrade parsewood"):
            load(version + 1, ["some", "other", "state"])


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_multiprocessing(weighted, method):
    with multiprocessing.get_context(method).Pool(2) as pool:
        forests = pool.map_async(weighted.parse, SENTENCES, chunksize=1).get(60)
    assert [forest.best() for forest in forests] == weighted.best_many(SENTENCES)


def test_dask_workers_agree_with_one_process_and_load_once(repository, weighted):
    example = runpy.run_path(str(repository / "python/examples/dask_corpus.py"))
    lines = SENTENCES * 10

    def identify(parser):
        # Keeping them all alive stops a new grammar from taking an old one's address.
        vars(os).setdefault("kept_by_test", []).append(parser)
        return os.getpid(), id(parser), id(parser.grammar)

    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=2, processes=True, **options) as cluster,
        Client(cluster) as client,
    ):
        results = example["parse_corpus"](client, weighted, lines)
        tasks = [
            client.submit(identify, weighted, workers=[worker], pure=False)
            for worker in list(client.nthreads()) * 5
        ]
        loaded = set(client.gather(tasks))
    assert results == example["parse_partition"](lines, weighted)
    assert results[0].endswith(str(weighted.parse(lines[0]).best().tree))
    assert len(loaded) == len({process for process, *_ in loaded} - {os.getpid()}) == 2


def test_the_dask_example_runs_as_a_script(repository, weighted, tmp_path):
    corpus = tmp_path / "corpus.txt"
    corpus.write_text("they fish\n\nfish the\n")
    command = [sys.executable, "python/examples/dask_corpus.py", "corpora/weighted.pcfg", corpus]
    output = subprocess.check_output(command, cwd=repository, text=True, timeout=120)
    tree, log_weight = weighted.parse("they fish").best()
    assert output == f"{log_weight:.6f}\t{tree}\nnone\n"
