import os
import signal
import subprocess
import sysconfig
from pathlib import Path

import pytest

import parsewood


@pytest.fixture
def start(repository):
    def start(*arguments):
        command = [Path(sysconfig.get_path("scripts"), "parsewood"), *arguments]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen(command, cwd=repository, text=True, **pipes)

    return start


def test_it_answers_and_sets_the_exit_code(start):
    for arguments, code, output in [
        (["count", "corpora/english.cfg"], 0, "2 : they can fish\n"),
        (["count", "missing.cfg"], 2, ""),
        (["--version"], 0, f"parsewood {parsewood.__version__}\n"),
    ]:
        with start(*arguments) as process:
            assert process.communicate("they can fish\n", 60)[0] == output
        assert process.returncode == code


@pytest.mark.skipif(os.name != "posix", reason="it needs signals")
def test_ctrl_c_ends_it_without_a_traceback(start):
    # A job in a shell's background ignores the signal, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with start("generate", "corpora/catalan.cfg", "-n", "1000000") as process:
        assert process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode in (130, -signal.SIGINT)


def test_an_induced_grammars_annotation_stays_hidden(start):
    with start("induce", "corpora/treebank/train.mrg", "--parent", "--markov", "1") as process:
        grammar = parsewood.Grammar(process.communicate(timeout=60)[0])
    with start("treebank", "corpora/treebank/train.mrg") as process:
        gold = [parsewood.Tree(line) for line in process.communicate(timeout=60)[0].splitlines()]
    labels = {each.label for tree in gold for each in tree.subtrees()}
    assert set(grammar.nonterminals()) - labels
    for best in parsewood.Parser(grammar).best_many(tree.words() for tree in gold):
        assert {each.label for each in best.tree.subtrees()} <= labels
