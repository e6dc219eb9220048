"""The row that loads one list of names in each notation."""

from collections.abc import Iterator

from .answers import NO_PARSE, ONE_TREE
from .inputs import write
from .measure import Trial
from .programs import Programs

NAMES = 100_000
PLAIN = "Plain rules"

SRGS = '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="S">'


def names() -> Iterator[tuple[str, str]]:
    """Many share a first name, and many a last one."""
    return ((f"first{number % 3001}", f"last{number // 7}") for number in range(NAMES))


def grammars() -> dict[str, list[str]]:
    rules = [f"Name -> '{first}' '{last}'" for first, last in names()]
    group = [f"  '{first}' '{last}' |" for first, last in names()]
    bare = [f"  {first} {last} |" for first, last in names()]
    items = [f"<item>{first} {last}</item>" for first, last in names()]
    command = "S -> 'please'? ('call' | 'dial') Name ('at' /[0-9]+/)?"
    return {
        PLAIN: ["S -> 'please' 'call' Name | 'call' Name", *rules],
        "Operators, a rule for each name": [command, *rules],
        "Operators, the names in one optional group": [command, "Name -> (", *group, "'me')?"],
        "JSGF": [
            "#JSGF V1.0;",
            "grammar phone;",
            "public <S> = [please] (call | dial) <Name>;",
            *("<Name> =", *bare, "me;"),
        ],
        "SRGS, ABNF": [
            "#ABNF 1.0;",
            "language en;",
            "root $S;",
            "$S = [please] (call | dial) $Name;",
            *("$Name =", *bare, "me;"),
        ],
        "SRGS, XML": [
            SRGS,
            '<rule id="S"><item repeat="0-1">please</item> call <ruleref uri="#Name"/></rule>',
            *('<rule id="Name"><one-of>', *items, "</one-of></rule></grammar>"),
        ],
    }


def trial(programs: Programs) -> Trial:
    entrants = [
        programs.parsewood("count", write(f"names-{number}.txt", lines), name=name)
        for number, (name, lines) in enumerate(grammars().items())
    ]
    sentences = write("input", ["please call first15 last2", "call first15 last3"])
    return Trial(f"{NAMES:,} names", sentences, entrants, [ONE_TREE, NO_PARSE])
