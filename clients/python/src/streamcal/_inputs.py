"""Reads what callers pass: lists, NumPy arrays, pandas objects and tensors. It imports none of those libraries."""

import math
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from typing import Any

from ._names import code_of, name_of


def to_python(value: Any) -> Any:
    """Nested lists for an array, and a built-in number for one of NumPy's."""
    return value.tolist() if hasattr(value, "tolist") else value


def read_probabilities(given: Any, classes: Sequence[str]) -> tuple[list[list[float]], bool]:
    """The rows, each scaled to sum to 1, and whether they came as a batch."""
    class_count = len(classes)
    values = to_python(_in_class_order(given, classes) if hasattr(given, "iloc") else given)
    if not _is_sequence(values):
        raise ValueError(f"Give a list or array of {class_count} probabilities, or a batch of such rows, not {type(given).__name__}.")

    rows = list(values)
    is_batch = not rows or _is_sequence(to_python(rows[0]))
    if not is_batch:
        return [_normalise(rows, class_count, "The row")], False
    return [_normalise(row, class_count, f"Row {index}") for index, row in enumerate(rows)], True


def read_features(given: Any, count: int, is_batch: bool) -> list[Any]:
    """The features of each of `count` rows, as a dict or list that JSON can hold."""
    if given is None:
        return [{}] * count

    if hasattr(given, "columns") and hasattr(given, "to_dict"):
        rows = given.to_dict("records")
    elif is_batch and _is_sequence(given):
        items = list(to_python(given))
        is_one_row = bool(items) and not (is_many(items[0]) or isinstance(items[0], Mapping))
        rows = [given] if is_one_row else items
    else:
        rows = [given]
    if len(rows) != count:
        raise ValueError(f"There are features for {len(rows)} rows and probabilities for {count}. Give both for each row.")

    plain_rows = [_to_json_value(row.to_dict() if hasattr(row, "to_dict") else row) for row in rows]
    if not all(isinstance(row, (dict, list)) for row in plain_rows):
        raise ValueError("Give each row's features as a dict, a list, an array or a row of a data frame, or give None.")
    return plain_rows


def read_ids(given: Any, count: int) -> list[str | None]:
    """An id or None for each of `count` rows."""
    if given is not None and count > 1 and not is_many(given):
        raise ValueError(f"An id names one prediction. Give a list of {count} ids for this batch.")
    return [None if is_missing(id) else code_of(id) for id in _one_for_each_row(given, count, "ids")]


def read_segments(given: Any, count: int) -> list[str | None]:
    """A segment or None for each of `count` rows. One value serves for all."""
    return [None if is_missing(value) else code_of(value).strip() for value in _one_for_each_row(given, count, "segments")]


def is_many(value: Any) -> bool:
    """Whether this is a list, an array or the like, and not one value."""
    return _is_sequence(value) and getattr(value, "ndim", 1) > 0


def is_missing(value: Any) -> bool:
    """None, empty text, NaN, and pandas' NA and NaT."""
    if isinstance(value, str):
        return not value
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping, Enum))


def _in_class_order(labelled: Any, classes: Sequence[str]) -> Any:
    """A data frame or series goes by its labels if those are the classes, and else by position."""
    labels = labelled.axes[-1]
    names = [name_of(label) for label in labels]
    is_named = type(labels).__name__ != "RangeIndex" and sorted(names) == sorted(classes)
    values = labelled.to_numpy()
    return values[..., [names.index(name) for name in classes]] if is_named else values


def _normalise(row: Any, class_count: int, place: str) -> list[float]:
    try:
        values = [float(value) for value in row]
    except (TypeError, ValueError):
        raise ValueError(f"{place} is not a list of numbers. Give {class_count} probabilities, as predict_proba does.") from None
    if len(values) != class_count:
        raise ValueError(f"{place} has {len(values)} probabilities for {class_count} classes. Give one for each class.")

    # As in the worker: rounding to two decimals moves each value by up to 0.005.
    tolerance = min(max(0.005 * class_count, 0.02), 0.1)
    total = sum(values)
    sums_to_one = abs(total - 1) <= tolerance
    if not sums_to_one or min(values) < 0:
        raise ValueError(f"{place} must have probabilities that are 0 or more and sum to 1. If these are logits, apply softmax.")
    return [value / total for value in values]


def _one_for_each_row(given: Any, count: int, what: str) -> list[Any]:
    if not is_many(given):
        return [to_python(given)] * count
    values = [to_python(value) for value in to_python(given)]
    if len(values) != count:
        raise ValueError(f"There are {len(values)} {what} for {count} rows. Give one for each row.")
    return values


def _to_json_value(given: Any) -> Any:
    value = to_python(given)
    if is_missing(value):
        return None
    if isinstance(value, float):
        # JSON has no infinity. As text, it gets this event rejected with its reason, and not the batch that it is in.
        return value if math.isfinite(value) else str(value)
    if isinstance(value, (str, int)):
        return value
    if isinstance(value, Mapping):
        return {name_of(key): _to_json_value(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_to_json_value(item) for item in value]
    return name_of(value)
