"""Lays a data frame out as a reservoir, so that the worker reads each column as what it is."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._cross_validation import HeldOut
from ._names import loose_key, name_of

# Text with more distinct values than this, and than this share of its rows, is an id or free text.
_MAX_CODES = 20
_MAX_DISTINCT_SHARE = 0.9

_TIME_TYPES = ("datetime64", "datetime", "date", "time", "timedelta64", "timedelta", "period")


class ReservoirTable:
    """The features and labels, and the settings that the worker needs to read them."""

    def __init__(self, X: Any, y: Any, ignore: Sequence[str], settings: Mapping[str, Any]) -> None:
        frame = _to_frame(X)
        self.labels = _read_labels(y, len(frame))
        self._features = _usable_columns(frame, [str(name) for name in ignore], settings.get("ignore", []))
        self.needed_settings: dict[str, Any] = {}

        keys = {loose_key(name) for name in self._features.columns}
        lowercase = [name.lower() for name in self._features.columns]
        self._label_column = self._free_name(settings, "label-column", "label", lambda name: loose_key(name) in keys)
        self._prefix = self._free_name(
            settings, "probability-prefix", "p_", lambda prefix: any(name.startswith(prefix.lower()) for name in lowercase)
        )
        if "time" in keys and "time-column" not in settings:
            self.needed_settings["time-column"] = "none"

        listed = _as_list(settings.get("text-column", []))
        codes = [name for name, column in self._features.items() if name not in listed and _holds_numeric_codes(column)]
        if codes:
            self.needed_settings["text-column"] = listed + codes

    def with_probabilities(self, held_out: HeldOut) -> Any:
        features = self._features.iloc[held_out.rows].reset_index(drop=True)
        added = pd.DataFrame(held_out.probabilities, columns=[self._prefix + name_of(each) for each in held_out.classes])
        added[self._label_column] = [name_of(label) for label in self.labels[held_out.rows].tolist()]
        return pd.concat([features, added], axis=1)

    def _free_name(self, settings: Mapping[str, Any], setting: str, default: str, is_taken: Callable[[str], bool]) -> str:
        """The setting's value, changed if the worker would otherwise mistake a feature for that column."""
        name = str(settings.get(setting, default))
        while is_taken(name):
            name = f"streamcal_{name}"
            self.needed_settings[setting] = name
        return name


def _to_frame(X: Any) -> Any:
    frame = pd.DataFrame(X.toarray() if hasattr(X, "toarray") else X)
    frame = frame.set_axis([str(name) for name in frame.columns], axis=1)
    if frame.columns.has_duplicates:
        raise ValueError(f"Several columns of X are named {frame.columns[frame.columns.duplicated()][0]!r}. Give each its own name.")
    return frame


def _read_labels(y: Any, row_count: int) -> Any:
    labels = np.asarray(y)
    if labels.shape not in ((row_count,), (row_count, 1)):
        raise ValueError(f"X has {row_count} rows, and y has the shape {labels.shape}. Give one class for each row.")

    labels = labels.ravel()
    gaps = np.flatnonzero(pd.isna(labels))
    if gaps.size:
        raise ValueError(f"y has no class in {gaps.size} rows, the first at position {gaps[0]}. Drop those rows.")

    # pandas gives its nullable numbers as objects, which scikit-learn refuses as classes.
    return pd.Series(labels).infer_objects().to_numpy()


def _usable_columns(frame: Any, ignore: Sequence[str], ignored_by_settings: Any) -> Any:
    unknown = [name for name in ignore if name not in frame.columns]
    if unknown:
        raise ValueError(f"ignore names {unknown}, and the columns of X are {list(frame.columns[:50])}.")

    kept = frame.drop(columns=[*ignore, *_as_list(ignored_by_settings)], errors="ignore")
    unusable = {name: reason for name, column in kept.items() if (reason := _why_unusable(column))}
    if unusable:
        columns = ", ".join(f"{name!r} ({reason})" for name, reason in unusable.items())
        warnings.warn(f"Left out of the reservoir: {columns}. List them in ignore to silence this.", stacklevel=4)
    return kept.drop(columns=list(unusable))


def _why_unusable(column: Any) -> str | None:
    values = column.dropna()
    kind = pd.api.types.infer_dtype(values)
    if kind in _TIME_TYPES:
        return "dates or times"
    if kind == "mixed" and not values.map(pd.api.types.is_scalar).all():
        return "lists or objects"
    if kind == "string" and values.nunique() > max(_MAX_CODES, _MAX_DISTINCT_SHARE * len(values)):
        return "ids or free text"
    return None


def _holds_numeric_codes(column: Any) -> bool:
    """Whether a column of categories has values that would be read from a CSV file as numbers."""
    values = column.dropna()
    if pd.api.types.infer_dtype(values) not in ("string", "categorical", "mixed", "mixed-integer"):
        return False
    distinct = pd.Series([str(value) for value in values.unique()], dtype=object)
    return bool(pd.to_numeric(distinct, errors="coerce").notna().any())


def _as_list(setting: Any) -> list[str]:
    return [setting] if isinstance(setting, str) else list(setting)
