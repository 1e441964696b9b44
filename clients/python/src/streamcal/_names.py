"""The text that stands for a caller's class, id or segment, and how the worker matches such text."""

import re
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from enum import Enum


def name_of(value: object) -> str:
    """An enum goes by its value, and bytes by their text."""
    if isinstance(value, Enum):
        return name_of(value.value)
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return str(value)


def code_of(value: object) -> str:
    """An id or a segment. 7.0 is "7", since pandas turns whole numbers into floats when their row or column has any."""
    if isinstance(value, bool) or (isinstance(value, float) and value.is_integer()):
        return str(int(value))
    return name_of(value)


def loose_key(name: str) -> str | Decimal:
    """Equal for names that differ only in case, spacing or the way that a number is written."""
    try:
        number = Decimal(name)
        if number.is_finite() and "_" not in name:
            return number
    except InvalidOperation:
        pass
    return "_".join(re.findall("[^ _\t\xa0-]+", name.lower()))


class NameIndex:
    """Finds a name exactly if possible, else by its loose key. Names that share a key, such as 01 and 1, must be exact."""

    def __init__(self, names: Sequence[str]) -> None:
        self._exact = {name: index for index, name in enumerate(names)}
        self._loose: dict[str | Decimal, int | None] = {}
        for index, name in enumerate(names):
            key = loose_key(name)
            self._loose[key] = None if key in self._loose else index

    def find(self, name: str) -> int | None:
        if name in self._exact:
            return self._exact[name]
        return self._loose.get(loose_key(name))
