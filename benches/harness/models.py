"""The row that sets training a model, and parsing with it, against the CKY peer's time on tags."""

from dataclasses import replace

from . import WORK
from .inputs import treebank_files, treebank_grammar, treebank_sentences, write
from .measure import Trial
from .programs import Command, Entrant, Programs, output_of

CYCLES = 4
TRAINING = f"`induce --latent {CYCLES}`, files 1 to 179"
PARSING = "`best` with that model, 230 sentences"
PRODUCT = "The same with a product of four"
LONGEST = "`best` with one grammar, the sentence of 249 words"


def trial(programs: Programs) -> Trial:
    files = treebank_files(1, 179)
    induce: Command = (programs.binary, "induce", *files, "--latent", str(CYCLES), "-q")
    one, four = WORK / "wsj.model", WORK / "wsj-product.model"
    output_of(*induce, "--output", one)
    output_of(*induce, "--product", "4", "--output", four)
    words = write("words", treebank_sentences(programs.binary, "words"))
    every = output_of(programs.binary, "treebank", *treebank_files(96, 96), "--show", "words")
    longest = write("longest", [max(every.splitlines(), key=len)])
    # They do different work, so there are no answers to compare.
    entrants = [
        *programs.peers(treebank_grammar(programs.binary, "--tags"), "CKY"),
        Entrant(TRAINING, (*induce, "--threads", "1"), None, is_peer=False),
        *(
            replace(programs.parsewood("best", model, str(sentences), name=name), read=None)
            for name, model, sentences in [
                (PARSING, one, words),
                (PRODUCT, four, words),
                (LONGEST, one, longest),
            ]
        ),
    ]
    tags = write("input", treebank_sentences(programs.binary))
    return Trial("A model", tags, entrants, timeout=300)
