"""Typing mistakes that make a new column, because a name may hold nearly any character.

Programs write such names too. So a name counts as a typo only because of its context and of what
the file's writer is known to do. A name that a program could have written is read, with a warning.
"""

import re
import string
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from ..faults import FormatError, Remark, more_cases, quote
from ..words import Indices, Words, marked
from .items import Items
from .origin import Origin
from .sections import BINARY, END, GENERAL, KEYWORDS
from .tokens import NAME, NUMBER

_TITLES = [
    *("Minimize", "Maximize", "Subject To", "Such That", "Bounds", "General", "Generals"),
    *("Integer", "Integers", "Binary", "Binaries", "Semi-Continuous"),
]
_TITLE_BY_LOWER_CASE = {title.lower(): title for title in _TITLES}
_MIN_SIMILARITY = 0.8
"""One wrong letter in six stays above this, and words such as 'interest' stay below."""
_TITLE_LIKE = re.compile(r"([A-Za-z][A-Za-z _]{4,15})[.,;:]?")

_MARKS = (";", "/", "..", ".\n", ",\n", "\n,", "\n(", "\n{", '\n"', "),", "],")
"""A name that looks like a typo has one of these, a lone parenthesis, or a name before a comma."""
_NO_PARENTHESES = bytes(set(range(256)) - set(b"()\n"))
_PUNCTUATION = re.compile(r'[,;./(){"]')
# The brackets of a name such as x(1,2) keep their commas.
_LISTED = re.compile(r"(?:\([^()]*\)|\[[^][]*]|(?<!\.)\.(?!\.|$)|[^,;.])+")
_ARITHMETIC = re.compile(r"\(+(.+?)\)*|([^()]+)\)+|(.+)/[0-9.]+|,[0-9]+(.+)")
_NO_START = re.compile(r"[,;/('%\xb7\u2217\u22c5]|_[0-9]")
_DECIMAL_COMMA = re.compile(r"(?:^|[-+<>=:* ])[0-9.]+,[0-9]")
_TERM_ADVICE = "a term is a plain number and a name, with no parentheses or other marks"
_LIST_ADVICE = "only blanks separate names, and nothing ends a line"
_COMMA_ADVICE = "write a number with a decimal point, and without commas"


class Columns(NamedTuple):
    """Each column's name, the item that first mentions it, and its counts of mentions."""

    names: list[str]
    firsts: Indices
    terms: Indices
    """In the objective and the constraints."""
    declarations: Indices


def check_columns(items: Items, columns: Columns, heads: Indices, remarks: list[Remark]) -> None:
    """Raise FormatError for a column that must be a typo. `heads` start the constraints."""
    _refuse_broken_numbers(items, columns)
    _refuse_misspelt_sections(items, columns, heads)
    doubts = list(dict(_suspicious_columns(columns)).items())
    for k, cause in doubts:
        if not _could_be_written(items, columns, k):
            raise FormatError(cause, items.lines[columns.firsts[k]])
    if doubts:
        k, cause = doubts[0]
        remarks.append(Remark(items.lines[columns.firsts[k]], cause + more_cases(len(doubts))))
    elif not items.origin.omits_unused and len(unused := marked(columns.terms == 0)):
        remark = f"variable {quote(columns.names[unused[0]])} is in no row and has no cost"
        line = items.lines[columns.firsts[unused[0]]]
        remarks.append(Remark(line, f"{remark}; is it misspelt?{more_cases(len(unused))}"))


def with_likely_cause(fault: FormatError, words: Words) -> FormatError:
    """A fault of the grammar, or the typo on its line or just above that has led to it."""
    if not 0 < fault.line <= words.line_count or "not supported" in str(fault):
        return fault
    for line in filter(None, (words.used_line_above(fault.line), fault.line)):
        if words.count_on(line) <= 2:
            text = words.line_text(line)
            if title := _title_like(text):
                return _unknown_section(text, title, line)
    is_about_comma = "'," in str(fault) and _COMMA_ADVICE not in str(fault)
    if is_about_comma and _DECIMAL_COMMA.search(words.line_text(fault.line)):
        return FormatError(f"{fault}; {_COMMA_ADVICE}", fault.line)
    return fault


def _could_be_written(items: Items, columns: Columns, k: int) -> bool:
    """Whether the file's writer can have put this column where it stands."""
    if items.origin is Origin.UNKNOWN:
        return False
    if items.origin is Origin.GLPK and not columns.terms[k]:
        # GLPK drops free rows, and gives each of their columns a line of its own further down.
        line = items.lines[columns.firsts[k]]
        first, end = items.lines.searchsorted([line, line + 1])
        return int(np.count_nonzero(items.kinds[first:end] == NAME)) <= 1
    return bool(columns.terms[k]) or items.origin.omits_unused


def _title_like(text: str) -> str | None:
    """The title of a section that this text could be a misspelling of."""
    found, word = _TITLE_LIKE.fullmatch(text), text.lower().removesuffix(":")
    if not found or word in KEYWORDS or word in _TITLE_BY_LOWER_CASE:
        return None
    close = get_close_matches(found[1].lower(), _TITLE_BY_LOWER_CASE, 1, _MIN_SIMILARITY)
    return _TITLE_BY_LOWER_CASE[close[0]] if close else None


def _unknown_section(text: str, title: str | None, line: int) -> FormatError:
    guess = f"; is {title} meant?" if title else ""
    return FormatError(f"unknown section {quote(text)}{guess}", line)


def _refuse_broken_numbers(items: Items, columns: Columns) -> None:
    """In 2,5x and 1/2x a name seems to start at the comma or the slash. No program writes that."""
    at = columns.firsts
    for k in marked(items.glued[at] & ~items.signed[at] & (items.kinds[at - 1] == NUMBER)).tolist():
        name, item = columns.names[k], columns.firsts[k]
        if _NO_START.match(name):
            word = items.words.text(items.ids[item - 1]) + name
            advice = _COMMA_ADVICE if _DECIMAL_COMMA.match(word) else _TERM_ADVICE
            cause = f"{quote(word)} would make a new variable {quote(name)}; {advice}"
            raise FormatError(cause, items.lines[item])


def _refuse_misspelt_sections(items: Items, columns: Columns, heads: Indices) -> None:
    """A word that stands nowhere else, and looks like a title by its letters or by its place."""
    once = marked(columns.terms + columns.declarations == 1)
    at = columns.firsts[once]
    alone = items.leads[at] & items.leads.take(at + 1, mode="clip") & ~items.signed[at]
    unused = columns.terms[once] == 0
    if not (alone | unused).any():
        return
    listed = items.within(GENERAL, BINARY)
    in_list = np.isin(at, listed)
    # A list's names are indented further than its title.
    indents = items.indents(listed)
    padded = np.pad(indents, 1)
    deepest = np.maximum(padded[:-2], padded[2:])
    misplaced = alone & np.isin(at, listed[(indents == 0) & (deepest > 0)])
    if not items.has_section(END):
        misplaced |= in_list & items.leads[at] & (at == len(items.ids) - 1)
    suspects = misplaced
    if not (items.origin.omits_unused or items.origin is Origin.GLPK):
        suspects = in_list | alone & np.isin(at, heads)
    for j in marked(suspects).tolist():
        name = columns.names[once[j]]
        if (title := _title_like(name)) or misplaced[j]:
            raise _unknown_section(name, title, items.lines[at[j]])


def _suspicious_columns(columns: Columns) -> Iterator[tuple[int, str]]:
    """The columns whose names look like typos, each with the cause."""
    names, text = columns.names, "\n".join(["", *columns.names, ""])
    for k in marked(columns.terms == 0).tolist():
        if not names[k].strip(string.punctuation):
            yield k, _new_variable(names[k], _LIST_ADVICE)

    # Most files are cleared by searches of the whole text, with no look at each name.
    unpaired = text.encode().translate(None, _NO_PARENTHESES).replace(b"()", b"")
    has_marks = b")" in unpaired or any(mark in text for mark in _MARKS)
    if not (has_marks or "," in text):
        return
    known = set(names)
    # A name that appears in several rows is intended.
    rare = marked(columns.terms <= 1).tolist()
    if not has_marks:
        rare = [k for k in rare if names[k].partition(",")[0] in known]
    for k in rare:
        if not _PUNCTUATION.search(name := names[k]):
            continue
        parts = _LISTED.findall(name.strip('{}"') if name[0] in '{"' else name)
        if parts != [name] and known.issuperset(parts):
            yield k, _new_variable(name, _LIST_ADVICE)
        elif (found := _ARITHMETIC.fullmatch(name)) and found[found.lastindex or 0] in known:
            yield k, _new_variable(name, _TERM_ADVICE)

    if b")" in unpaired:
        depths = [name.count("(") - name.count(")") for name in names]
        if max(depths) > 0 > min(depths):
            k = next(k for k, depth in enumerate(depths) if depth > 0)
            yield k, _new_variable(names[k], "parentheses do not group terms")


def _new_variable(name: str, advice: str) -> str:
    return f"{quote(name)} would be a new variable; {advice}"
