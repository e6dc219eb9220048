"""The command finds the words and tags that NLTK's own readers find."""

import subprocess
import sysconfig
from pathlib import Path

import nltk
import pytest
from nltk.corpus.reader import BracketParseCorpusReader

ENCODING = "ISO-8859-15"


# These are the arguments with which `nltk.corpus` defines the two corpora.
@pytest.mark.parametrize(
    ("name", "files", "comment"), [("cess_esp", r".*\.tbf", None), ("floresta", r".*\.ptb", "#")]
)
def test_the_words_and_tags_are_nltks_less_traces(nltk_data, monkeypatch, name, files, comment):
    folder = nltk_data(f"../outside/treebanks/{name}").resolve()
    # NLTK reads only under its data folders.
    monkeypatch.setattr(nltk.data, "path", [*nltk.data.path, str(folder)])
    reader = BracketParseCorpusReader(str(folder), files, comment, encoding=ENCODING)
    expected = [
        " ".join(f"{word}/{tag}" for word, tag in sentence if word != "*0*")
        for sentence in reader.tagged_sents()
    ]

    command = Path(sysconfig.get_path("scripts"), "parsewood")
    options = ["--show", "tagged", "--skip-faulty", "--encoding", ENCODING]
    run = subprocess.run(
        [command, "treebank", folder, *options], capture_output=True, check=True, timeout=60
    )
    assert len(expected) > 100
    assert run.stdout.decode().removesuffix("\n").split("\n") == expected
