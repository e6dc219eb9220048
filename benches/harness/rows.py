"""Every row by its name, and how long each is repeated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from . import loading, models
from .features import FEATURES
from .figures import OURS, Result
from .growth import GROWTH
from .measure import Outcome, measure
from .programs import Programs
from .questions import COMPARISONS, LISTS
from .races import RACES

TRIALS = RACES | COMPARISONS | {"loading": loading.trial, "model": models.trial}
SERIES = GROWTH | LISTS
ROWS = [*RACES, *GROWTH, *COMPARISONS, *LISTS, *FEATURES, "loading", "model"]
GROUPS = {"peers": list(RACES), "growth": list(GROWTH)}
# About the seconds that one entrant may spend on repeating one trial. A size of a series gets the
# small budget unless it is the largest.
BUDGET, SMALL_BUDGET, MODEL_BUDGET = 6.0, 1.2, 40.0


def named(name: str) -> list[str]:
    """One row, a group, or else the rows whose names begin so."""
    if name in ROWS:
        return [name]
    return GROUPS.get(name) or [row for row in ROWS if row.startswith(name)]


@dataclass(frozen=True)
class Runner:
    programs: Programs
    # What every budget is multiplied by.
    patience: float
    cpu_time: bool
    # In place of a series' own.
    sizes: Sequence[int] | None

    def run(self, row: str) -> list[Outcome]:
        if row in SERIES:
            return list(self.series(row))
        if row in FEATURES:
            return [self.features(row)]
        budget = MODEL_BUDGET if row == "model" else BUDGET
        return [measure(TRIALS[row](self.programs), budget * self.patience, self.cpu_time)]

    def series(self, row: str) -> Iterator[Outcome]:
        sizes = self.sizes or SERIES[row].sizes
        outgrown: set[str] = set()
        for size in sizes:
            trial = SERIES[row].trial(self.programs, size)
            remaining = [entrant for entrant in trial.entrants if entrant.name not in outgrown]
            budget = self.patience * (BUDGET if size == sizes[-1] else SMALL_BUDGET)
            outcome = measure(replace(trial, entrants=remaining), budget, self.cpu_time)
            yield outcome
            # A peer that is already slow, and far behind, would only use up the time.
            bar = max(SMALL_BUDGET, 3 * outcome.result.figures[OURS].seconds)
            peers = outcome.result.peers
            outgrown |= {name for name, peer in peers.items() if peer.failure or peer.seconds > bar}

    def features(self, row: str) -> Outcome:
        """Times are for one sentence, since NLTK may be given fewer."""
        trials = FEATURES[row](self.programs)
        merged = Outcome(Result(trials[0].title, 0, {}), {})
        for trial in trials:
            result, notes = measure(trial, BUDGET * self.patience, cpu_time=True)
            merged.notes.update(notes)
            for name, figure in result.figures.items():
                each = figure.seconds / trial.size
                merged.result.figures[name] = replace(figure, seconds=each, parsing_seconds=None)
        return merged
