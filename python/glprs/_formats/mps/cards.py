"""The data lines of one section, cut into the six fields of an MPS card."""

from collections.abc import Callable

import numpy as np

from ..faults import FormatError, Remark
from ..words import BLANK, Bytes, Floats, Ids, Indices, Mask, NameIndex, Words
from .options import Layout
from .sections import SEQUENCE_COLUMN

CODE, OWNER, NAME_1, VALUE_1, NAME_2, VALUE_2 = range(6)
"""The fields. The owner is the row, the column or the vector that the card is about."""

PAIRS = range(OWNER, VALUE_2 + 1)
"""The fields of a card that holds pairs of a row and a value."""

FIXED_SPANS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
"""The columns of the fields in the fixed layout, from 0 and without the end."""

_SEQUENCE = 6
_SPANS = (*FIXED_SPANS, (SEQUENCE_COLUMN, 80))
_FIELD_AT = np.zeros(256, np.uint8)
_END_AT = np.zeros(256, np.uint8)
for _field, (_start, _end) in enumerate(_SPANS):
    _FIELD_AT[_start:_end] = _field
    _END_AT[_start:_end] = _end


class Cards:
    """`fields[f, k]` is the word in field `f` of card `k`, which is on line `numbers[k]`.

    Checks run over whole arrays, so they do not meet faults in the order of the lines. `refuse`
    therefore only keeps the earliest fault, the work goes on, and `raise_first` reports it.
    """

    def __init__(
        self, words: Words, lines: Indices, ends: Indices, layout: Layout, used: range
    ) -> None:
        """Cut the words of the `lines`, up to the words `ends`, into the fields that are `used`."""
        self.words = words
        self.layout = layout
        self.numbers = lines + 1
        self.fields = np.zeros((len(_SPANS), len(lines)), np.int32)
        self._fault: FormatError | None = None

        # Each round places the next word of every line that has one.
        cards = np.arange(len(lines))
        at = words.line_starts[lines]
        field = used.start
        while len(cards):
            if layout.fixed:
                placed = self._place_fixed(cards, words.ids[at], words.columns[at], used)
            else:
                placed = self._place_free(cards, words.ids[at], field, used)
            at += 1
            field += 1
            more = placed & (at < ends)
            cards, at, ends = cards[more], at[more], ends[more]

    def _place_free(self, cards: Indices, ids: Ids, field: int, used: range) -> Mask:
        placed: Mask = self.words.vocabulary.initials(ids) != ord("$")
        if field not in used:
            self.refuse(
                placed, lambda k: f"unexpected {self.words.quote(ids[k])} at the line's end", cards
            )
            return np.zeros_like(placed)
        self.fields[field, cards] = np.where(placed, ids, BLANK)
        return placed

    def _place_fixed(self, cards: Indices, ids: Ids, columns: Bytes, used: range) -> Mask:
        vocabulary = self.words.vocabulary
        fields = _FIELD_AT[columns]
        may_comment = (columns == _SPANS[NAME_1][0]) | (columns == _SPANS[NAME_2][0])
        data = ~(may_comment & (vocabulary.initials(ids) == ord("$")))
        fits = vocabulary.lengths(ids) <= _END_AT[columns].astype(np.int32) - columns
        fits &= ((fields >= used.start) & (fields < used.stop)) | (fields == _SEQUENCE)
        self.refuse(
            data & ~fits,
            lambda k: f"{self.words.quote(ids[k])} does not lie in a field of the fixed format",
            cards,
        )
        placed: Mask = data & fits
        cards, ids, fields = cards[placed], ids[placed], fields[placed]
        earlier = self.fields[fields, cards]
        for k in np.flatnonzero(earlier):
            # A blank inside a code or a number stays, and makes it invalid.
            blank = self.layout.blank if fields[k] in (OWNER, NAME_1, NAME_2) else b" "
            ids[k] = self.words.glue((earlier[k], ids[k]), blank)
        self.fields[fields, cards] = ids
        return placed

    def insert_blank_owner(self, where: Mask) -> None:
        """Move the fields of these free cards, which leave out the vector's name, into place."""
        self.fields[NAME_1:, where] = self.fields[OWNER:-1, where]
        self.fields[OWNER, where] = BLANK

    def keep(self, where: Mask) -> None:
        """Drop all cards but these."""
        self.fields = self.fields.compress(where, axis=1)
        self.numbers = self.numbers[where]

    def pairs(self) -> tuple[Ids, Ids, Ids]:
        """The card, the name and the value of each of the one or two pairs on the cards."""
        fields = self.fields
        present = np.ones((len(self.numbers), 2), np.bool_)
        present[:, 1] = (fields[NAME_2] != BLANK) | (fields[VALUE_2] != BLANK)
        cards = np.arange(len(self.numbers), dtype=np.int32).repeat(present[:, 1] + 1)
        return cards, fields[NAME_1:_SEQUENCE:2].T[present], fields[VALUE_1:_SEQUENCE:2].T[present]

    def owners(self) -> Ids:
        """The owner of each card: a blank one is that of the card before."""
        owners: Ids = self.fields[OWNER]
        named = np.where(owners != BLANK, np.arange(len(owners), dtype=np.int32), 0)
        return owners[np.maximum.accumulate(named)]

    def first_vector(self, section: str, remarks: list[Remark]) -> Mask:
        """Which cards belong to the section's first vector. Any others are alternatives to it."""
        owners = self.owners()
        first: Mask = owners == owners[:1]
        if not first.all():
            k = first.argmin()
            other = self.words.quote(owners[k])
            text = f"only the first {section} vector is read, and {other} is ignored"
            remarks.append(Remark(self.numbers[k], text))
        return first

    def refuse_additions(
        self, section: str, added: Mask, entry: Callable[[int], str], cards: Ids | None = None
    ) -> None:
        """Note the first entry that a later vector adds. Solvers differ on whether it counts."""
        owners, quote = self.owners(), self.words.quote

        def cause(k: int) -> str:
            return (
                f"a second {section} vector, {quote(owners[k if cards is None else cards[k]])}, "
                f"has {entry(k)} that the first, {quote(owners[0])}, lacks; "
                "give both one name, or delete one"
            )

        self.refuse(added, cause, cards)

    def look_up(self, ids: Ids, index: NameIndex, kind: str, cards: Ids | None = None) -> Ids:
        """The positions of these rows or columns. An unknown one is refused, and gives -1."""
        found = index.find(ids)
        quote = self.words.quote
        self.refuse(
            found < 0,
            lambda k: f"unknown {kind} {quote(ids[k])}" if ids[k] else f"missing {kind} name",
            cards,
        )
        return found

    def parse(self, ids: Ids, cards: Ids | Indices, zero: float) -> Floats:
        """The numbers that these words spell, with 0 for those smaller in size than `zero`.

        Any other word is refused, and gives 0.
        """
        values = self.words.vocabulary.numbers(ids)
        bad = np.isnan(values)
        self.refuse(
            bad,
            lambda k: f"{self.words.quote(ids[k])} is not a number" if ids[k] else "missing number",
            cards,
        )
        values[bad | (np.abs(values) < zero)] = 0.0
        return values

    def refuse(
        self, bad: Mask, cause: Callable[[int], str], cards: Ids | Indices | None = None
    ) -> None:
        """Note the first bad item. `cards` gives each item's card, if the items are not cards."""
        if not bad.any():
            return
        item = int(bad.argmax())
        line = int(self.numbers[item if cards is None else cards[item]])
        if self._fault is None or line < self._fault.line:
            self._fault = FormatError(cause(item), line)

    def raise_first(self) -> None:
        """Raise the fault on the earliest line, if any was noted."""
        if self._fault is not None:
            raise self._fault
