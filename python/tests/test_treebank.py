"""Treebanks, induction and scoring. The command is the reference."""

import dataclasses
import json
import pickle
import subprocess
import sys
import warnings

import nltk
import pytest

from parsewood import (
    Grammar,
    LimitError,
    Limits,
    Parser,
    Tree,
    Treebank,
    TreebankError,
    TreebankWarning,
    evaluate,
)

pytestmark = pytest.mark.filterwarnings("error::parsewood.TreebankWarning")

WE_RAN = "(S (NP (N we)) (VP (V ran)))"
FLAT = "(S (N we) (VP (V ran)))"
GO = "(S (VP (V go)))"
LEMMAS = "(S (sn (nc helechos helecho)) (vm crecen crecer))"
WHOLE_TAGS = "(STA+fcl (SUBJ+np (H+pron-pers eles)) (P+v-fin crescem))"
COLLINS = "DELETE_LABEL TOP\nDELETE_LABEL -NONE-\nDELETE_LABEL .\nCUTOFF_LEN 6\n"


def run(*arguments):
    command = [sys.executable, "-m", "parsewood", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode < 2, done.stderr
    return done.stdout


def flags(options):
    named = [(f"--{name.replace('_', '-')}", value) for name, value in options.items()]
    return [each for flag, value in named for each in ([flag] if value is True else [flag, value])]


def assert_as_the_command(evaluation, gold, test, **options):
    printed = run("eval", gold, test, "--per-sentence", "--format", "jsonl", *flags(options))
    *sentences, total = map(json.loads, printed.splitlines())
    found = dataclasses.asdict(evaluation)
    own, length, cutoff = (found.pop(name) for name in ["per_sentence", "cutoff_length", "cutoff"])
    assert total == found | ({"cutoff": cutoff | {"length": length}} if cutoff else {})
    # A fault names its file, which trees in memory lack.
    for each in [*own, *sentences]:
        each["fault"] = bool(each["fault"])
    assert list(own) == sentences


@pytest.fixture(scope="module")
def files(repository):
    return [repository / "corpora/treebank" / name for name in ["train.mrg", "test.mrg"]]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"tags": True},
        {"parent": True, "markov": 0, "rare": 1},
        {"keep_function_tags": True, "keep_empty": True, "markov": 2},
    ],
)
def test_the_grammar_is_the_commands(files, options):
    grammar = Treebank.load(files[0]).induce(**options)
    assert str(grammar) == run("induce", files[0], *flags(options))
    assert pickle.loads(pickle.dumps(grammar)) == grammar == Grammar(str(grammar))


def test_trees_and_sentences_are_the_commands(files):
    def shown(*options):
        return run("treebank", *files, "--max-words", 8, *options).splitlines()

    treebank = Treebank.load(iter(files)).up_to(8)
    assert 0 < len(treebank) < 16
    assert list(map(str, treebank.normalized())) == shown()
    kept = treebank.normalized(keep_function_tags=True, keep_empty=True)
    assert list(map(str, kept)) == shown("--keep-function-tags", "--keep-empty")
    assert list(map(" ".join, treebank.sentences())) == shown("--show", "words")
    tagged = [" ".join(map("/".join, each)) for each in treebank.tagged_sentences()]
    assert tagged == shown("--show", "tagged")


@pytest.mark.parametrize(
    "options", [{}, {"unlabelled": True}, {"max_words": 8}, {"params": "", "skip_faulty": True}]
)
def test_the_figures_are_the_commands(files, tmp_path, options):
    if "params" in options:
        options = options | {"params": tmp_path / "collins.prm"}
        options["params"].write_text(COLLINS)
    training, gold = (Treebank.load(file).normalized() for file in files)
    parses = Parser(training.induce(rare=1, markov=1)).best_many(gold.sentences())
    parses[0] = None
    (tmp_path / "gold").write_text("".join(f"{tree}\n" for tree in gold))
    (tmp_path / "test").write_text("".join(f"{it.tree if it else '()'}\n" for it in parses))
    evaluation = evaluate(gold, parses, **options)
    assert 0 < evaluation.f1 <= 100
    assert_as_the_command(evaluation, tmp_path / "gold", tmp_path / "test", **options)
    assert pickle.loads(pickle.dumps(evaluation)) == evaluation


def test_the_published_figure_over_gold_tags(nltk_data):
    files = sorted(nltk_data("corpora/treebank/combined").glob("*.mrg"))
    grammar = Treebank.load(files[:179]).induce(tags=True, parent=True, markov=2)
    gold = Treebank.load(files[179:]).up_to(40)
    score = evaluate(gold, Parser(grammar).best_many(gold.tagged_sentences()))
    assert (score.sentences, score.unparsed, round(score.f1, 2)) == (230, 1, 75.98)


def test_trees_of_any_kind_make_a_treebank():
    best = Parser(Treebank(GO).induce()).parse("go").best()
    chunks = nltk.Tree("S", [nltk.Tree("NP", [("we", "N")]), nltk.Tree("VP", [("ran", "V")])])
    items = [Tree(FLAT)[1], nltk.ImmutableTree.fromstring(FLAT), chunks, None, best]
    treebank = Treebank(iter(items))
    assert list(treebank) == list(map(Tree, ["(VP (V ran))", FLAT, WE_RAN, "()", f"(TOP {GO})"]))
    assert treebank.sentences()[3:] == [[], ["go"]]
    assert treebank.tagged_sentences()[3:] == [[], [("go", "V")]]
    odd = Treebank([nltk.Tree("a b", ["(", "New York"])])[0]
    assert (odd.label, odd.words()) == ("a b", ["(", "New York"])


def test_nltks_trees_are_read_as_their_files_are(files):
    with pytest.warns(TreebankWarning, match="line 2: assumed that leaves"):
        treebank = Treebank([None, nltk.Tree.fromstring(LEMMAS)])
    assert treebank.sentences() == [[], ["helechos", "crecen"]]
    loaded = Treebank.load(files)
    assert Treebank(tree.to_nltk() for tree in loaded).induce() == loaded.induce()


def test_a_treebank_is_a_sequence():
    treebank = Treebank(f"{WE_RAN}\n{FLAT}\n{GO}")
    assert (repr(treebank), treebank[-1]) == ("<Treebank of 3 trees>", Tree(GO))
    for part in [slice(1, None), slice(None, None, -1), slice(0, 9, 2), slice(2, 1)]:
        assert list(treebank[part]) == list(treebank)[part]
    # Their lines do not put the trees back in order.
    assert evaluate(list(treebank)[::-1], treebank[::-1]).f1 == 100
    for index in [3, -4, 2**70, -(2**70)]:
        with pytest.raises(IndexError):
            treebank[index]


def test_what_was_assumed_is_a_warning_at_the_callers_line():
    with pytest.warns(TreebankWarning, match='layout="no-lemmas"') as caught:
        treebank = Treebank(LEMMAS)
    assert (caught[0].filename, [str(caught[0].message)]) == (__file__, treebank.notes)
    assert Treebank(LEMMAS, layout="lemmas").sentences() == [["helechos", "crecen"]]
    assert len(Treebank(LEMMAS, layout="plain, no-traces").sentences()[0]) == 4
    with pytest.raises(ValueError, match="no convention `lemma`"):
        Treebank(LEMMAS, layout="lemma")


def test_folders_and_encodings(tmp_path):
    (tmp_path / "README").write_text("Trees.")
    (tmp_path / "a.mrg").write_bytes("(S (N они) (V ловят) (N рыбу) (A сегодня))".encode("koi8-r"))
    with pytest.warns(TreebankWarning, match="passed over .*README"):
        treebank = Treebank.load(tmp_path, encoding="koi8_r")
    assert (treebank.sentences()[0][0], treebank.skipped_files) == ("они", [tmp_path / "README"])
    with pytest.warns(TreebankWarning, match="looks more like .*encoding="):
        Treebank.load(str(tmp_path / "a.mrg"))


def test_a_fault_has_its_place_and_can_be_skipped(tmp_path):
    gold, test = tmp_path / "gold", tmp_path / "test"
    gold.write_text(f"{WE_RAN}\n(S (V come)\n" + f"{GO}\n" * 4)
    test.write_text(f"{FLAT}\n{GO}\n{FLAT}\n\n\n{GO}\n")
    with pytest.raises(TreebankError, match="skip_faulty=True") as raised:
        Treebank.load(gold)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.path, error.line, error.column) == (gold, 2, 1)
    with pytest.warns(TreebankWarning, match="line 2.*; skipped"):
        both = [Treebank.load(path, skip_faulty=True) for path in [gold, test]]
    assert [fault.line for fault in both[0].faults] == [2]
    with pytest.raises(TreebankError, match="in sentence 3"):
        evaluate(*both)
    for each in [both, pickle.loads(pickle.dumps(both))]:
        with pytest.warns(TreebankWarning, match=r"^[^\n]*in sentence 3[^\n]*$"):
            evaluation = evaluate(*each, skip_faulty=True)
        statuses = [sentence.status for sentence in evaluation.per_sentence]
        assert statuses == ["scored", "faulty", "faulty", "unparsed", "unparsed", "scored"]
        assert_as_the_command(evaluation, gold, test, skip_faulty=True)


def test_many_faults_are_one_warning():
    with pytest.warns(TreebankWarning, match="and 15 more") as caught:
        treebank = Treebank(f"{GO}\n(S (V come)\n" * 20, skip_faulty=True)
    assert (len(caught), len(treebank), len(treebank.faults)) == (1, 20, 20)


def test_slices_and_pickles_keep_the_layout():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        treebank = Treebank(f"{WHOLE_TAGS}\n" * 2)
    for each in [treebank[:1], pickle.loads(pickle.dumps(treebank))]:
        assert each.tagged_sentences()[0][1] == ("crescem", "P+v-fin")
        assert each.notes == treebank.notes != []


def test_roots_that_evalb_would_miscount_are_warned_of(tmp_path):
    (params := tmp_path / "collins.prm").write_text(COLLINS)
    gold, test = Treebank(f"( {WE_RAN} )"), [Tree(f"(TOP {WE_RAN})")]
    with pytest.warns(TreebankWarning, match="roots"):
        assert evaluate(gold, test, params=params).recall == 75
    assert evaluate(gold.normalized(), test, params=params).recall == 100


def test_slips_are_named(files, tmp_path):
    gold, endless = Treebank(GO), nltk.Tree("S", [])
    endless.append(endless)
    (params := tmp_path / "bad.prm").write_text("\nLABELLED 1")
    for slip, kind, message in [
        (lambda: Treebank(str(files[0])), TreebankError, "Treebank.load"),
        (lambda: Treebank(files[0]), TypeError, "Treebank.load"),
        (lambda: Treebank([GO]), TypeError, "index 0"),
        (lambda: Treebank(Tree(GO)), TypeError, "not one tree"),
        (lambda: Treebank(nltk.Tree.fromstring(GO)), TypeError, "not one tree"),
        (lambda: Treebank([None, nltk.Tree("S", [1])]), TypeError, "index 1 has the leaf 1"),
        (lambda: Treebank([endless]), LimitError, "max_tree_depth"),
        (lambda: Treebank(GO, limits=Limits(max_memory=8)), LimitError, "max_memory"),
        (lambda: Treebank.load(tmp_path / "none"), FileNotFoundError, "none"),
        (lambda: Treebank.load(tmp_path.glob("*.mrg")), ValueError, "no paths"),
        (lambda: Treebank([]).induce(), TreebankError, "no tree"),
        (lambda: gold.induce(markov=-1), ValueError, "negative"),
        (lambda: evaluate(gold, str(files[0])), TypeError, "Treebank.load"),
        (lambda: evaluate(gold, [None, None]), TreebankError, "1 gold, 2 test.*max_words="),
        (lambda: evaluate(gold, gold, params=params), TreebankError, "bad.prm, line 2"),
        (lambda: evaluate(gold, gold, params="none.prm"), FileNotFoundError, "none.prm"),
    ]:
        with pytest.raises(kind, match=message):
            slip()
