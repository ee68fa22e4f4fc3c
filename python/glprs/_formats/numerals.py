"""Numbers as text that reads back exactly, or as closely as a field allows."""

from collections.abc import Callable

import numpy as np

from .words import Floats

LONGEST_EXACT = 24
"""No text from `exact` is longer."""


def exact(value: float) -> str:
    """The text with the fewest digits that reads back as `value`."""
    return repr(value + 0.0).removesuffix(".0")


def within(width: int, value: float) -> str:
    """The text of at most `width` characters, at least 7, that is closest to a finite `value`."""
    text = exact(value)
    sign = "-" if value < 0 else ""
    precision = width - len(sign)
    while len(text) > width:
        mantissa, exponent = f"{abs(value):.{precision - 1}e}".split("e")
        forms = [sign + form for form in _forms(mantissa.replace(".", ""), int(exponent))]
        text = next((form for form in forms if len(form) <= width), text)
        precision -= 1
    return text


def _forms(digits: str, exponent: int) -> list[str]:
    """The spellings of d.ddd times a power of ten, the most usual first."""
    digits = digits.rstrip("0")
    if exponent < 0:
        plain = "." + "0" * (-exponent - 1) + digits
    else:
        plain = f"{digits[: exponent + 1]:0<{exponent + 1}}.{digits[exponent + 1 :]}".rstrip(".")
    return [
        plain,
        f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{exponent}",
        f".{digits}e{exponent + 1}",
        f"{digits}e{exponent + 1 - len(digits)}",
    ]


def spell_all(values: Floats, spell: Callable[[float], str]) -> list[str]:
    """Spell an array of numbers, and each distinct one only once."""
    distinct, positions = np.unique(values, return_inverse=True)
    texts = np.array([spell(value) for value in distinct.tolist()], object)
    spelled: list[str] = texts[positions].tolist()
    return spelled
