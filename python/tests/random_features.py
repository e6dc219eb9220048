"""Random feature grammars over the words `a` and `b`, in the notation that NLTK also reads."""

import random

KINDS = ("atoms", "structures", "slashes", "sequences", "formulas", "gathered")
NAMES, WORDS = "SAB", "ab"
# Without 0 and 1, which NLTK takes for False and True.
ATOMS = ("p", "p", "'p'", "q", "2", "'2'", "-3", "True", "False", "None")
VARIABLES = ("?x", "?x", "?y", "?z")
# Every formula is a property of individuals, so that reduction ends. `{}` stands for another one.
PROPERTIES = ("green", r"\x.wet(x)", r"\x.near(x,y)", r"\y.near(x,y)", r"\x.near(x,@y)", "?t")
CONNECTIONS = (
    r"\x.({}(x) & {}(x))",
    r"\y.exists x.({}(x) | -({}(y)))",
    r"\x.all y.({}(y) -> (x = y))",
    r"\x.({}(y) <-> {}(x))",
    r"\x.{}(@x)",
    r"(\P x.P(the(P)))({})",
    r"\z1.exists z2.({}(z2) & near(z1,z2))",
    "{}",
)


class Maker:
    """`F` and `G` are tested. `SEM` is mostly just built up, at times from what is tested."""

    def __init__(self, kind: str, seed: int) -> None:
        self.kind, self.random = kind, random.Random(f"{kind} {seed}")

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def grammar(self) -> str:
        start = "S" if self.chance(0.8) else f"S[F={self.value(1)}]"
        lines = [self.rule(name, [f"'{self.random.choice(WORDS)}'"]) for name in NAMES + "AB"]
        for number in range(self.random.randint(3, 7)):
            length = self.random.choices(range(4), (1, 3, 8, 2))[0]
            right = self.random.choices([*NAMES, "'a'", "'b'"], (2, 4, 4, 1, 1), k=length)
            left = self.random.choice(NAMES) if number else "S"
            # The same backbone twice makes rules that overlap.
            lines += (self.rule(left, right) for _ in range(1 + self.chance(0.2)))
        return "\n".join([f"% start {start}", *lines, ""])

    def rule(self, left: str, right: list[str]) -> str:
        parts, children = [], []
        for at, symbol in enumerate(right):
            taken = []
            if symbol in NAMES and self.kind in KINDS[3:] and self.chance(0.85):
                parts.append(f"?s{at}")
                taken = [self.taken(parts[-1])]
            children.append(self.category(symbol, taken, 0.3) if symbol in NAMES else symbol)
        built = [f"SEM={self.meaning(parts)}"] if self.kind in KINDS[3:] else []
        if parts and self.chance(0.2):
            built.append(f"M={self.random.choice(parts)}")
        return f"{self.category(left, built, 0.5)} -> {' '.join(children)}"

    def category(self, name: str, features: list[str], density: float) -> str:
        features = features + [f"{it}={self.value(2)}" for it in "FG" if self.chance(density)]
        if self.chance(0.15):
            features.append(self.random.choice(("+H", "-H", "H=?h")))
        if self.kind in ("structures", "gathered") and self.chance(0.15):
            shared = ("I=(1)[], J->(1)", "I=(1)[F=?x], J=[G->(1)]", "I=(1)[F->(1)]", "I=?x, J=?y")
            features.append(self.random.choice(shared))
        # NLTK raises an error where a list meets a structure, so lists have their own feature.
        if self.kind == "structures" and self.chance(0.2):
            items = [self.random.choice(("p", "?x", "?y")), self.value(1), self.value(0)]
            features.append(f"K=[{', '.join(items[: self.random.randint(2, 3)])}]")
        if self.kind == "formulas" and self.chance(0.3):
            features.append(f"T={self.random.choice(('?t', '?t', '<old>', '<new>'))}")
        slashes = ("/A", "/?g", "/?g", "/A[F=?x]", "/B[F=p]", "/A/B", "/A[SEM=?s0]")
        has_slash = self.chance({"slashes": 0.3, "gathered": 0.05}.get(self.kind, 0))
        slash = self.random.choice(slashes) if has_slash else ""
        return f"{name}[{', '.join(features)}]{slash}"

    def value(self, depth: int) -> str:
        if depth and self.kind in ("structures", "gathered") and self.chance(0.5):
            inner = (f"{it}={self.value(depth - 1)}" for it in "FG" if self.chance(0.6))
            return f"[{', '.join(inner)}]"
        if self.kind == "sequences" and self.chance(0.2):
            return self.random.choice(("(p, q)", "(p)", "()", "{p, q}", "{q, p}", "{/}"))
        return self.random.choice(VARIABLES if self.chance(0.6) else ATOMS)

    def taken(self, variable: str) -> str:
        if self.kind == "gathered" and self.chance(0.25):
            return f"SEM=[{self.random.choice('LR')}={variable}]"
        # Now and then a meaning is tested after all, or passes through another feature.
        if self.kind != "formulas" and self.chance(0.06):
            return f"SEM={self.value(1)}"
        if self.kind != "formulas" and self.chance(0.06):
            return f"SEM={variable}, {self.random.choice(('M', 'N'))}={variable}"
        return f"{'M' if self.chance(0.06) else 'SEM'}={variable}"

    def meaning(self, parts: list[str]) -> str:
        if self.kind == "formulas":
            form = self.random.choice(CONNECTIONS) if parts else "{}"
            fillers = self.random.sample(parts, len(parts)) + self.random.sample(PROPERTIES, 2)
            return f"<{form.format(*(f'({it})' for it in fillers))}>"
        items = parts + [self.value(0) for _ in range(self.random.randint(not parts, 1))]
        self.random.shuffle(items)
        if self.kind == "gathered":
            inner = (f"{feature}={item}" for feature, item in zip("LRMN", items, strict=False))
            return items[0] if self.chance(0.2) else f"[{', '.join(inner)}]"
        opening, closing = self.random.choice(("()", "()", "{}"))
        return opening + self.random.choice((", ", " + ")).join(items) + closing
