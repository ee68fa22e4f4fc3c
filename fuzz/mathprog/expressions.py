"""Random expressions over the objects that a model has declared so far."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from random import Random

Scope = dict[str, str]
"""For each dummy index, the base set that holds its values."""

_RELATIONS = ("<", "<=", "=", "==", ">=", ">", "<>", "!=")
_STRINGS = ("'a'", '"b c"', "'it''s'", "''", "'12'", "'x-1.5'", '"say ""hi"""', "'Z_'", "'+'")
_TIMES = ("1999-Dec-31 7", "2024-february-29 23")
_TIME_FORMAT = "aAbBCdDeFgGhHIjklmMpPRSTuUVwWyY%"


@dataclass
class Object:
    """Something that is declared, with the base set of each subscript."""

    name: str
    axes: tuple[str, ...]
    members: tuple[str, ...] = ()
    """For a set, the base set of each component of its members."""
    guard: str | None = None
    """The set of its keys, if that is not the whole product."""


@dataclass
class Writer:
    """Writes expressions that nearly always have a value."""

    random: Random
    bases: dict[str, list[str]] = field(default_factory=dict)
    """The members of each base set, as they are spelled. Those whose name has an N are numbers."""
    sets: list[Object] = field(default_factory=list)
    numbers: list[Object] = field(default_factory=list)
    strings: list[Object] = field(default_factory=list)
    variables: list[Object] = field(default_factory=list)
    rows: list[Object] = field(default_factory=list)
    is_solved: bool = False
    _indices: "count[int]" = field(default_factory=count)

    def chance(self, share: float) -> bool:
        """Return True in this share of the calls."""
        return self.random.random() < share

    def pick(self, *choices: Callable[[], str]) -> str:
        """Return what one of the choices writes."""
        return self.random.choice(choices)()

    def index(self) -> str:
        """Return a new name for a dummy index."""
        return f"i{next(self._indices)}"

    def literal(self) -> str:
        """Return a number without a sign."""
        choice = self.random.choice
        return choice((*"0112345", "10", "0.1", ".5", "2.5", "1e2", "3.E-1", "7", "0.3", "1.25"))

    def subscript(self, base: str, scope: Scope) -> str:
        """Return a member of a base set."""
        indices, fixed = (
            [i for i in scope if scope[i] == base],
            self.random.choice(self.bases[base]),
        )
        if not indices or self.chance(0.05):
            return fixed
        index = indices[-1] if self.chance(0.7) else self.random.choice(indices)
        if "N" in base and self.chance(0.06):
            return f"if {index}-1 in {base} then {index}-1 else {fixed}"
        return index

    def member(self, among: list[Object], scope: Scope, suffix: str = "") -> str:
        """Return a member of one of these objects, or zero if its key is outside the domain."""
        last = set(list(scope.values())[-1:])
        suited = [it for it in among if last <= set(it.axes) <= set(scope.values())]
        it = self.random.choice(suited if suited and self.chance(0.8) else among)
        key = ",".join(self.subscript(base, scope) for base in it.axes)
        text = it.name + (f"[{key}]" if key else "") + suffix
        return f"(if ({key}) in {it.guard} then {text})" if it.guard else text

    def entry(self, scope: Scope, depth: int) -> str:
        """Return an entry of an indexing expression, and add its indices to the scope."""
        if self.chance(0.6):
            bases: tuple[str, ...] = (self.random.choice(list(self.bases)),)
        else:
            bases = self.random.choice(self.sets).members
        is_plain = len(bases) == 1 and self.chance(0.75)
        text = bases[0] if is_plain else self.set(bases, scope, depth - 1)
        new = self.random.randrange(len(bases))
        fresh = {k: self.index() for k in range(len(bases)) if k == new or self.chance(0.6)}
        parts = [fresh.get(k) or self.subscript(base, scope) for k, base in enumerate(bases)]
        scope.update({index: bases[k] for k, index in fresh.items()})
        return f"{parts[0]} in {text}" if len(parts) == 1 else f"({','.join(parts)}) in {text}"

    def domain(self, outer: Scope, depth: int) -> tuple[str, Scope]:
        """Return an indexing expression, and the scope within it."""
        scope = dict(outer)
        entries = [self.entry(scope, depth) for _ in range(1 + (not outer and self.chance(0.4)))]
        if self.chance(0.15) and len(scope) < 3:
            entries.append(self.entry(scope, depth))
        conditions = [
            self.logical(scope, depth - 1) for _ in range(self.random.choice((0, 0, 1, 2)))
        ]
        predicate = self.random.choice((" and ", " && ")).join(conditions)
        return "{" + ", ".join(entries) + (f": {predicate}" if predicate else "") + "}", scope

    def iterated(
        self, word: str, body: Callable[[Scope, int], str], scope: Scope, depth: int
    ) -> str:
        """Return an iterated expression, unless the loops would nest too deep."""
        if len(scope) > 3:
            return body(scope, 0)
        domain, inner = self.domain(scope, depth)
        return f"({word}{domain} {body(inner, depth - 1)})"

    def set(self, bases: tuple[str, ...], scope: Scope, depth: int) -> str:
        """Return a part of the product of these base sets."""
        named = [it for it in self.sets if it.members == bases]
        if named and (depth <= 0 or self.chance(0.5)):
            return self.member(named, scope)
        if len(bases) > 1 and (depth <= 0 or self.chance(0.4)):
            return "(" + " cross ".join(self.set((it,), scope, depth - 1) for it in bases) + ")"
        inner = scope | {self.index(): base for base in bases}
        indices = list(inner)[len(scope) :]
        entries = ", ".join(f"{index} in {inner[index]}" for index in indices)
        operator = self.random.choice(("union", "inter", "diff", "symdiff"))

        def part() -> str:
            return self.set(bases, scope, depth - 1)

        def key(where: Scope) -> str:
            return "(" + ",".join(self.subscript(base, where) for base in bases) + ")"

        return self.pick(
            lambda: f"({part()} {operator} {part()})",
            lambda: f"({part()} union {part()} {operator} {part()})",
            lambda: f"(if {self.logical(scope, depth - 1)} then {part()} else {part()})",
            lambda: f"{{{entries}: {self.logical(inner, 0)}}}",
            lambda: f"{{{key(scope)}}}",
            lambda: f"{{setof{{{entries}}} {key(inner)}}}" if self.chance(0.2) else part(),
        )

    def numeric_index(self, scope: Scope) -> str:
        """Return a dummy index that is a number, or a literal."""
        indices = [index for index in scope if "N" in scope[index]]
        return self.random.choice(indices[-2:]) if indices else self.literal()

    def logical(self, scope: Scope, depth: int) -> str:
        """Return a logical expression, often of a kind that lets a loop skip members."""
        relation, bases = self.random.choice(_RELATIONS), self.random.choice(self.sets).members
        key = ",".join(self.subscript(base, scope) for base in bases)
        base = self.random.choice(list(scope.values())[-2:] or list(self.bases))
        membership = self.random.choice(("in", "in", "not in", "!in"))
        outer, step = dict(list(scope.items())[:-1]), self.random.choice(("1", ".5"))

        def part() -> str:
            return self.logical(scope, depth - 1)

        def linear() -> str:
            terms = [self.numeric_index(scope), self.literal()][: self.random.randint(1, 2)]
            return self.random.choice(("", "", "-")) + self.random.choice("+-").join(terms)

        if depth <= 0 or self.chance(0.55):
            return self.pick(
                lambda: (
                    f"{self.member(self.numbers, scope)} {relation} {self.random.choice('001')}"
                ),
                lambda: (
                    f"{self.numeric_index(scope)} {relation} {self.member(self.numbers, scope)}"
                ),
                lambda: f"({self.member(self.numbers, scope)} or 0 > 1)",
                lambda: f"({key}) {membership} {self.set(bases, scope, 0)}",
                lambda: f"{self.subscript(base, scope)} {relation} {self.subscript(base, outer)}",
                lambda: f"{linear()} {relation} {linear()}",
            )
        return self.pick(
            lambda: f"{self.number(scope, depth - 1)} {relation} {self.number(scope, depth - 1)}",
            lambda: f"{self.string(scope, depth - 1)} {relation} {self.string(scope, depth - 1)}",
            lambda: f"({part()} {self.random.choice(('or', '||', 'and'))} {part()} or {part()})",
            lambda: f"{self.random.choice(('not ', '!'))}({part()})",
            lambda: f"({key}) in {self.set(bases, scope, depth - 1)}",
            lambda: f"{self.set(bases, scope, depth - 1)} within {self.set(bases, scope, 0)}",
            lambda: f"{self.number(scope, 0)} in {self.literal()}..9 by {step}",
            lambda: self.iterated(
                self.random.choice(("forall", "exists")), self.logical, scope, depth
            ),
        )

    def number(self, scope: Scope, depth: int) -> str:
        """Return a numeric expression that can be an operand of any operator."""
        choice = self.random.choice

        def part() -> str:
            return self.number(scope, depth - 1)

        def chain(*operators: str) -> str:
            rest = (f" {choice(operators)} {part()}" for _ in range(self.random.randint(1, 3)))
            return f"({part()}{''.join(rest)})"

        def otherwise() -> str:
            return f" else {part()}" if self.chance(0.5) else ""

        def result() -> str:
            suffixes = (".lb", ".ub") if not self.is_solved else ("", ".val", ".dual", ".status")
            among = self.variables + self.rows
            text = self.member(among, scope, choice(suffixes)) if among else "1"
            return text if self.is_solved else f"max(-9, min(9, {text}))"

        if depth <= 0 or self.chance(0.3):
            if self.chance(0.5 if self.is_solved else 0.01):
                return result()
            member = self.member(self.numbers, scope)
            return choice((self.literal(), self.numeric_index(scope), member, member))
        return self.pick(
            lambda: chain("+", "-", "less", "*"),
            lambda: chain("+", "-", "*", "* -"),
            lambda: (
                f"({part()} {choice(('/', 'div', 'mod'))} {choice(('', '-'))}(abs({part()}) + .7))"
            ),
            lambda: (
                f"({choice(('', '-', '+'))}sin({part()}) {choice(('^', '**'))} {choice('123')})"
            ),
            lambda: (
                f"{choice(('abs', 'ceil', 'floor', 'round', 'trunc', 'atan', 'cos'))}({part()})"
            ),
            lambda: f"{choice(('sqrt', 'log', 'log10'))}(1 + abs({part()}))",
            lambda: f"{choice(('exp', 'tan'))}(atan({part()}, {part()}) / 3)",
            lambda: f"{choice(('round', 'trunc'))}({part()}, {choice(('1', '2', '-1'))})",
            lambda: f"{choice(('min', 'max'))}({part()}, {part()}, {part()})",
            lambda: f"(if {self.logical(scope, depth - 1)} then {part()}{otherwise()})",
            lambda: (
                f"(if {self.logical(scope, 0)} then {part()} else if {part()} then 2 else {part()})"
            ),
            lambda: self.iterated("sum", self.product, scope, depth),
            lambda: self.iterated("sum", self.product, scope, depth),
            lambda: self.iterated("prod", lambda *a: f"cos({self.number(*a)})", scope, depth),
            lambda: self.extreme(scope, depth),
            lambda: f"card({self.set(choice(self.sets).members, scope, depth - 1)})",
            lambda: f"length({self.string(scope, depth - 1)})",
            lambda: f"(str2time('{choice(_TIMES)}', '%Y-%b-%d %H') mod 1e3)",
        )

    def extreme(self, scope: Scope, depth: int) -> str:
        """Return the least or the greatest of some numbers, of which there is at least one."""
        index, base = self.index(), self.random.choice(list(self.bases))
        body = self.number(scope | {index: base}, min(depth - 1, 3 - len(scope)))
        return f"({self.random.choice(('min', 'max'))}{{{index} in {base}}} {body})"

    def product(self, scope: Scope, depth: int) -> str:
        """Return a product that often has a sparse factor."""
        factors = [self.member(self.numbers, scope), self.number(scope, depth)]
        return " * ".join(self.random.sample(factors, self.random.randint(1, 2)))

    def string(self, scope: Scope, depth: int) -> str:
        """Return a symbolic expression."""
        choice = self.random.choice
        if depth <= 0 or self.chance(0.4):
            member = self.member(self.strings, scope) if self.strings else "'s'"
            return choice((choice(_STRINGS), member, *scope))

        def part() -> str:
            return self.string(scope, depth - 1)

        letters = "-".join("%" + letter for letter in self.random.sample(_TIME_FORMAT, 2))
        return self.pick(
            lambda: f"({part()} & {self.number(scope, 0)} & {part()})",
            lambda: f"substr({part()} & 'pad', {choice('123')}{choice(('', ', 0', ', 1'))})",
            lambda: f"(if {self.logical(scope, depth - 1)} then {part()} else {part()})",
            lambda: f"time2str({self.random.randint(-6 * 10**10, 6 * 10**10)}, '{letters}')",
        )

    def term(self, scope: Scope, depth: int) -> str:
        """Return a multiple of a variable."""
        variable, factor = self.member(self.variables, scope), self.product(scope, min(depth, 1))
        return self.pick(
            lambda: f"{factor} * {variable}",
            lambda: f"{variable} * {factor}",
            lambda: f"-{variable} / 3 * {factor}",
            lambda: f"{self.literal()} * {variable} * {factor}",
            lambda: variable,
            lambda: f"{factor} * ({variable} - {self.member(self.variables, scope)})",
        )

    def linear(self, scope: Scope, depth: int) -> str:
        """Return an expression with variables that can be an operand of a product."""
        if depth <= 0:
            return self.term(scope, 0)

        def part() -> str:
            return self.linear(scope, depth - 1) if self.chance(0.8) else self.number(scope, 1)

        def signed() -> str:
            return f" {self.random.choice('+-')} {part()}"

        return self.pick(
            lambda: self.term(scope, depth),
            lambda: f"({part()}{signed()}{signed()} - {self.term(scope, 0)})",
            lambda: f"{self.number(scope, 1)} * ({self.term(scope, 0)}{signed()})",
            lambda: self.iterated("sum", self.linear, scope, depth),
            lambda: self.iterated("sum", self.term, scope, depth),
            lambda: self.iterated("sum", self.term, scope, 1),
            lambda: self.iterated(
                "sum", lambda s, _: f"if {self.logical(s, 0)} then {self.term(s, 0)}", scope, depth
            ),
            lambda: f"(if {self.logical(scope, 1)} then {self.term(scope, 0)} else {part()})",
        )
