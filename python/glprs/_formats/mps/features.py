"""The sections of sets, of indicator constraints and of piecewise-linear functions.

Their names hold no blanks, so their lines are read as words in both layouts.
"""

from collections.abc import Container, Iterator

from ..draft import Draft, Function, Row, number
from ..faults import FormatError, quote
from .sections import Outline

_TYPES = {"S1": 1, "S2": 2}
# The code of a card starts before this column, and a name after it.
_NAME_COLUMN = 3


def _expected(form: str, words: list[str], line: int) -> FormatError:
    return FormatError(f"expected {form}, found {quote(' '.join(words))}", line)


def read_sets(outline: Outline, draft: Draft, columns: Container[str]) -> None:
    """A set has a line with its type and its name, and then one for each member."""
    members = None
    for line, words, column in outline.texts("SOS"):
        is_member = words[0] in columns and column >= _NAME_COLUMN
        if (kind := _TYPES.get(words[0].upper())) and not is_member:
            # An older form has the word SOS before the name, and a priority after it.
            names = words[2:3] if words[1:2] == ["SOS"] and len(words) > 2 else words[1:2]
            members = Row(names[0] if names else None, [], [], 0, 0)
            draft.sets.append((line, (kind, members)))
            continue
        words = words[0].rsplit(":", 1) if len(words) == 1 else words
        # Xpress repeats the name of the set.
        pairs = words[len(words) % 2 :]
        if members is None or not pairs:
            raise _expected("S1 or S2, or a column and its weight", words, line)
        members.cols.extend(pairs[::2])
        members.values.extend(number(text, line) for text in pairs[1::2])


def read_conditions(outline: Outline) -> Iterator[tuple[int, str, str, float]]:
    """The line, the row, the binary column and its value for each indicator constraint."""
    for line, words, _ in outline.texts("INDICATORS"):
        if words[0].upper() in ("FF", "FI"):
            cause = f"{words[0]}: indicators that hold in the other direction are not supported"
            raise FormatError(cause, line)
        if len(words) != 4 or words[0].upper() != "IF":
            raise _expected("IF, a row, a column and its value", words, line)
        yield line, words[1], words[2], number(words[3], line)


def read_functions(outline: Outline, draft: Draft) -> None:
    """Read the functions in the forms of Gurobi and Xpress, and in that of CPLEX."""
    costs: dict[str, Function] = {}
    for line, words, _ in outline.texts("PWLOBJ"):
        if words[0] not in costs:
            costs[words[0]] = Function(None, words[0], None, [])
            draft.functions.append((line, costs[words[0]]))
        costs[words[0]].points.append(_point(words[1:], line))

    _read_general_constraints(outline, draft)

    named: dict[str, Function] = {}
    for line, words, _ in outline.texts("PWLNAM"):
        if len(words) != 5:
            raise _expected("a name, two columns and two slopes", words, line)
        named[words[0]] = Function(words[0], words[2], words[1], [], _point(words[3:], line))
        draft.functions.append((line, named[words[0]]))
    for line, words, _ in outline.texts("PWLCON"):
        if words[0] not in named:
            raise FormatError(f"unknown function {quote(words[0])}", line)
        named[words[0]].points.append(_point(words[1:], line))


def _read_general_constraints(outline: Outline, draft: Draft) -> None:
    name, function = None, None
    for line, words, column in outline.texts("GENCONS"):
        if column < _NAME_COLUMN or name is None:
            if words[0].upper() != "PWL":
                raise FormatError(f"the general constraint {words[0]} is not supported", line)
            name, function = "".join(words[1:2]), None
        elif function is not None:
            function.points.append(_point(words, line))
        elif len(words) == 2:
            function = Function(name or None, words[0], words[1], [])
            draft.functions.append((line, function))
        else:
            raise _expected("the two columns of a function", words, line)


def _point(words: list[str], line: int) -> tuple[float, float]:
    if len(words) != 2:
        raise _expected("two numbers", words, line)
    return number(words[0], line), number(words[1], line)
