"""Random models, with data in every format and every kind of statement."""

from itertools import product
from math import prod
from random import Random

from .expressions import Object, Scope, Writer

_WORDS = (
    "'a'",
    "'b'",
    "'New-York'",
    "'x 1'",
    "'7'",
    "'c_2'",
    "'it''s'",
    "'e.g'",
    "'A'",
    "'zz'",
    "4",
)
_CONVERSIONS = ("%g", "%.3f", "%10.2e", "%-8.3G", "%+.0f", "%#g", "% 07.1f", "%s", "%12s", "%.17g")
_MOST_MEMBERS = 1700


def model(seed: int) -> str:
    """Return the model of this seed, with its data section."""
    return _Model(Random(seed)).text()


def _bare(member: str) -> str:
    """A data section needs no quotes around a word."""
    inner = member.strip("'")
    return inner if inner[0].isalpha() and not set(inner) & set("' ") else member


class _Model(Writer):
    def __init__(self, random: Random) -> None:
        super().__init__(random)
        self.lines: list[str] = []
        self.data: list[str] = []

    def text(self) -> str:
        times = self.random.randint
        self.base_sets()
        for _ in range(times(2, 4)):
            self.given_parameter()
        for declare, least, most in (
            (self.derived, 1, 4),
            (self.variable, 1, 3),
            (self.row, 1, 4),
            (self.statement, 0, 2),
            (self.row, 0, 1),
        ):
            for _ in range(times(least, most)):
                declare()
        self.lines.append("solve;")
        self.is_solved = True
        for _ in range(times(1, 4)):
            self.random.choice((self.derived, self.statement, self.statement))()
        self.random.shuffle(self.data)
        return "\n".join([*self.lines, "data;", *self.data, "end;\n"])

    def name(self, letter: str) -> str:
        return f"{letter}{len(self.lines)}"

    def base_sets(self) -> None:
        first, size = self.random.randint(-2, 3), self.random.choice((3, 5, 8, 17, 36))
        self.bases["N"] = [str(first + k) for k in range(size)]
        self.lines.append(f"set N 'periods' := {first}..{first + size - 1};")
        numbers = [str(k / 2) for k in self.random.sample(range(-4, 20), self.random.randint(1, 7))]
        for name, members in (
            ("NM", numbers),
            ("W", self.random.sample(_WORDS, self.random.randint(1, 9))),
        ):
            self.bases[name] = members
            self.lines.append(f"set {name};")
            self.data.append(
                f"set {name} := {self.random.choice((' ', ', ')).join(map(_bare, members))};"
            )
        self.sets += [Object(name, (), (name,)) for name in self.bases]
        for _ in range(self.random.randint(1, 2)):
            self.given_set()

    def axes(self, least: int, most: int) -> tuple[str, ...]:
        axes = tuple(self.random.choices(list(self.bases), k=self.random.randint(least, most)))
        is_small = prod(len(self.bases[base]) for base in axes) <= _MOST_MEMBERS
        return axes if is_small else self.axes(least, most)

    def keys(self, axes: tuple[str, ...], share: float) -> list[tuple[str, ...]]:
        keys = list(product(*([_bare(it) for it in self.bases[base]] for base in axes)))
        return self.random.sample(keys, sum(self.chance(share) for _ in keys))

    def header(self, axes: tuple[str, ...]) -> tuple[str, Scope]:
        scope = {self.index(): base for base in axes}
        entries = ", ".join(f"{index} in {base}" for index, base in scope.items())
        return f"{{{entries}}}" if axes else "", scope

    def tables(self, axes: tuple[str, ...], cells: dict[tuple[str, ...], str], is_set: bool) -> str:
        """Return the cells as one table for each value of all but the last two axes."""
        *outer, rows, columns = ([_bare(it) for it in self.bases[base]] for base in axes)
        text, empty = "", "-" if is_set else "."
        for start in product(*outer):
            slice_ = ",".join([*start, "*", "*"])
            text += f"\n({slice_})" if is_set else f"\n[{slice_}]"
            if self.chance(0.5):
                lines = (
                    [row, *(cells.get((*start, row, it), empty) for it in columns)] for row in rows
                )
                text += f" : {' '.join(columns)} :="
            else:
                lines = (
                    [it, *(cells.get((*start, row, it), empty) for row in rows)] for it in columns
                )
                text += f" (tr){self.random.choice(('', ' :'))} {' '.join(rows)} :="
            text += "".join("\n" + " ".join(line) for line in lines)
        return text

    def given_set(self) -> None:
        name, bases = self.name("S"), self.axes(2, 3)
        keys = self.keys(bases, self.random.choice((0.05, 0.2, 0.6)))
        within = f"within {' cross '.join(bases)}" if self.chance(0.7) else f"dimen {len(bases)}"
        self.lines.append(f"set {name}, {within};")
        records = self.pick(
            lambda: " ".join(f"({','.join(key)})" for key in keys),
            lambda: ", ".join(" ".join(key) for key in keys),
            lambda: " ".join(f"(*,{','.join(key[1:])}) {key[0]}" for key in keys),
            lambda: self.tables(bases, dict.fromkeys(keys, "+"), is_set=True),
        )
        self.data.append(f"set {name} := {records};")
        self.sets.append(Object(name, (), bases))

    def given_parameter(self) -> None:
        name, axes = self.name("p"), self.axes(0, 3)
        share = self.random.choice((0.05, 0.1, 0.3, 1))
        default = f" default {self.random.choice('00001')}" if share < 1 else ""
        header, scope = self.header(axes)
        in_model = default if self.chance(0.5) else ""
        in_data = "" if in_model else default
        if in_model and self.numbers and self.chance(0.2):
            in_model = f" default {self.number(scope, 1)}"
        self.lines.append(
            f"param {name}{header}{self.random.choice(('', ', >= -1e30'))}{in_model};"
        )
        cells = {
            key: self.random.choice(("", "", "-", "+")) + self.literal()
            for key in self.keys(axes, share)
        }
        plain = "\n".join(" ".join([*key, value]) for key, value in cells.items())
        sliced = (f"[{','.join([*key[:-1], '*'])}] {key[-1]} {cells[key]}" for key in cells)
        formats = [
            lambda: f"{name}{in_data} := {plain}",
            lambda: f"{name}{in_data} {', '.join(sliced)}",
            lambda: f"{in_data} : {name} := {plain}",
            lambda: f"{name}{in_data} := {self.tables(axes, cells, is_set=False)}",
        ]
        self.data.append(f"param {self.pick(*formats[: (1, 3, 4, 4)[len(axes)]])};")
        self.numbers.append(Object(name, axes))

    def derived(self) -> None:
        name, axes = self.name("d"), self.axes(0, 2)
        (header, scope), word = self.header(axes), self.random.choice((":=", ":=", "default"))
        kind = self.random.choice(("number", "number", "string", "set", "recursive"))
        if kind == "set":
            bases = self.random.choice(self.sets).members
            self.lines.append(f"set {name}{header} {word} {self.set(bases, scope, 2)};")
            self.sets.append(Object(name, axes, bases))
        elif kind == "string":
            self.lines.append(f"param {name}{header} symbolic {word} {self.string(scope, 1)};")
            self.strings.append(Object(name, axes))
        elif kind == "number":
            self.lines.append(f"param {name}{header} {word} {self.number(scope, 2)};")
            self.numbers.append(Object(name, axes))
        else:
            step = self.number({"t": "N"}, 1)
            rule = f"if t-1 in N then {name}[t-1] / 2 + {step} else 1"
            self.lines.append(f"param {name}{{t in N}} {word} {rule};")
            self.numbers.append(Object(name, ("N",)))

    def variable(self) -> None:
        name, axes, guard = self.name("x"), self.axes(0, 3), None
        if self.chance(0.15):
            keys = self.random.choice([it for it in self.sets if not it.axes])
            axes, guard = keys.members, keys.name
        header, scope = self.header(axes)
        if guard:
            header = (
                f"{{({','.join(scope)}) in {guard}}}"
                if axes[1:]
                else f"{{{min(scope)} in {guard}}}"
            )
        sort = self.random.choice(("", "", "", "", " integer", " binary"))
        low, high = (self.number(scope, 1) for _ in "lu")
        bounds = self.random.choice(
            ("", " >= 0", f" >= {low}, <= {high}", f" <= {high}", f" = {low}")
        )
        self.lines.append(f"var {name}{header}{sort}{bounds};")
        self.variables.append(Object(name, axes, guard=guard))

    def row(self) -> None:
        name, axes = self.name("c"), self.axes(0, 1)
        is_product = self.chance(0.5)
        header, scope = self.header(axes) if is_product else self.domain({}, 2)
        form, relation = self.linear(scope, 3), self.random.choice(("<=", ">="))
        word = self.random.choice(("s.t.", "subject to", "subj to", "", "", "minimize", "maximize"))
        if not word.endswith("imize"):
            form = self.pick(
                lambda: f"{form} {relation} {self.number(scope, 2)}",
                lambda: f"{self.number(scope, 1)} = {form}",
                lambda: f"{form}, {relation} {self.linear(scope, 1)}",
                lambda: f" {relation} ".join((self.number(scope, 1), form, self.number(scope, 1))),
            )
        self.lines.append(f"{word} {name}{header}: {form};")
        if is_product:
            self.rows.append(Object(name, axes))

    def statement(self) -> None:
        self.lines.append(self.command({}, 2))

    def command(self, outer: Scope, depth: int) -> str:
        domain, scope = (
            self.domain(outer, 2) if len(outer) < 2 and self.chance(0.5) else ("", outer)
        )
        kind = self.random.choice(("display", "display", "printf", "printf", "check", "for"))
        if kind == "for" and domain and depth:
            return f"for{domain} {{\n{self.command(scope, depth - 1)}\n{self.command(scope, 0)} }}"
        if kind == "check":
            condition = self.logical(scope, 2)
            return f"check{domain}: ({condition}) or not ({condition});"
        if kind == "printf":
            conversions = self.random.sample(_CONVERSIONS, 2)
            items = [
                self.number(scope, 3),
                self.number(scope, 1),
                f"{self.number(scope, 1)} mod 99 - 9",
            ]
            items += [self.string(scope, 2), f"({self.logical(scope, 1)})"]
            whole, text = (
                self.random.choice(("%d", "%+5i", "%03d", "%.2d")),
                self.random.choice(("%s", "%-6.2s")),
            )
            form = f"{'|'.join(conversions)}\\t{whole}%% {text} %s\\n"
            return f"printf{domain} '{form}', {', '.join(items)};"
        return f"display{domain}:\n{', '.join(self.item(scope) for _ in range(3))};"

    def item(self, scope: Scope) -> str:
        whole = self.sets + self.numbers + self.strings
        whole += (self.variables + self.rows) * self.is_solved
        return self.pick(
            lambda: self.number(scope, 3),
            lambda: self.number(scope, 0),
            lambda: self.string(scope, 2),
            lambda: self.logical(scope, 2),
            lambda: self.set(self.random.choice(self.sets).members, scope, 2 * (not scope)),
            lambda: self.random.choice(list(scope) or [it.name for it in whole]),
            lambda: self.number(scope, 1) if self.is_solved else self.linear(scope, 2),
        )
