import math
import pickle

import pytest

import parsewood
from parsewood import Grammar, Limits, Model, Parser, Treebank

SENTENCE = "we ate soup with spoons"
ATE = "(TOP (S (N we) (VP (V ate) (N soup) (PP (P with) (N spoons)))))"
LIKE = "(TOP (S (N we) (VP (V like) (NP (N soup) (PP (P with) (N spoons))))))"
TREES = Treebank(ATE * 40 + LIKE * 80)


@pytest.fixture(scope="module")
def model():
    return Model.train(TREES, 2)


def test_the_model_and_not_its_grammar_ranks_trees(model):
    parser = Parser(model)
    assert (parser.model, parser.grammar) == (model, model.grammar)
    assert str(parser.parse(SENTENCE).best().tree) == ATE
    assert [str(best.tree) for best in parser.best_many([SENTENCE] * 3)] == [ATE] * 3
    assert str(Parser(model.grammar).parse(SENTENCE).best().tree) == LIKE.replace("like", "ate")
    assert Parser(model.grammar).model is None


def test_posteriors_and_totals_are_the_models(model):
    forest = Parser(model.with_pruning(0)).parse(SENTENCE)
    noun = next(
        it for it in forest.marginals().constituents if (it.label, it.span) == ("NP", (2, 5))
    )
    required = forest.filter(require=[("NP", 2, 5)])
    assert noun.posterior < 0.3
    assert math.exp(required.inside() - forest.inside()) == pytest.approx(noun.posterior, abs=1e-4)
    assert len(list(forest.k_best())) == forest.count()


def test_tags_raw_text_and_lattices(model):
    lattice = parsewood.Lattice([(at, at + 1, word) for at, word in enumerate(SENTENCE.split())])
    tagged = parsewood.tagged("we/N ate/V soup/N with/P spoons/N")
    for sentence in [tagged, parsewood.unspaced(SENTENCE.replace(" ", "")), lattice]:
        assert str(Parser(model).parse(sentence).best().tree) == ATE


def test_it_is_saved_and_loaded(model, tmp_path):
    model.save(tmp_path / "model")
    assert Model.load(tmp_path / "model") == Model(str(model)) == model
    with pytest.raises(parsewood.GrammarError, match=r"Model\.load"):
        Grammar.load(tmp_path / "model")
    with pytest.raises(parsewood.GrammarError, match="damaged"):
        Model(str(model)[:-50])
    with pytest.raises(FileNotFoundError):
        Model.load(tmp_path / "other")


def test_it_pickles_with_its_parsers_and_forests(model):
    changed = model.with_pruning(0.01).with_start("VP")
    assert pickle.loads(pickle.dumps(changed)) == changed != model
    forest = Parser(changed).parse("ate zug with spoons").filter(forbid=[("NP", 1, 4)])
    assert pickle.loads(pickle.dumps(forest)).best() == forest.best()
    parser = pickle.dumps(Parser(model))
    assert pickle.loads(parser) is pickle.loads(parser)


def test_training_reports_each_step_and_keeps_the_best_cycle():
    steps = []
    model = Model.train(TREES, 3, product=2, held_out=TREES[38:42], progress=steps.append)
    scores = [step.held_out.f1 for step in steps if step.ends_cycle]
    assert {step.stage for step in steps} == {"split", "train", "merge", "smooth"}
    assert (len(scores), model.cycles, model.product) == (3, 1 + scores.index(max(scores)), 2)
    assert model == Model.train(list(TREES), model.cycles, product=2, threads=1)
    assert model != Model.train(TREES, model.cycles, product=2, seed=1)


def test_what_goes_wrong_in_training():
    with pytest.raises(ZeroDivisionError):
        Model.train(TREES, progress=lambda step: 1 / 0)
    with pytest.raises(parsewood.TreebankError, match="no tree"):
        Model.train([])
    with pytest.raises(parsewood.ArgumentError, match="product"):
        Model.train(TREES, product=0)
    with pytest.warns(parsewood.TrainingWarning, match="kept the model of cycle"):
        assert Model.train(TREES, limits=Limits(max_memory=4000)).cycles < 4


def test_subcategories_have_their_likeliest_words(model):
    verbs = [it for it in model.subcategories(top=1) if it.label == "V"]
    assert {it.words[0][0] for it in verbs} == {"ate", "like"}
    assert sum(it.share for it in verbs) == pytest.approx(1)
    ((children, weight),) = next(it for it in model.subcategories(1) if it.label == "PP").children
    assert [label for label, _ in children] == ["P", "N"]
    assert 0 < weight <= 1
