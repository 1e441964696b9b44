"""Probabilities for rows that the model which gave them was not fitted on."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from sklearn.base import clone
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold, check_cv


@dataclass(frozen=True)
class HeldOut:
    """`probabilities` has a line for each position in `rows`, and a column for each of `classes`."""

    rows: Any
    classes: list[Any]
    probabilities: Any


def predict_held_out(model: Any, X: Any, y: Any, cv: Any, groups: Any, fit_params: Mapping[str, Any], n_jobs: int | None) -> HeldOut:
    """Unlike cross_val_predict, it takes splits that hold some rows out never or twice, as TimeSeriesSplit and ShuffleSplit do."""
    if not hasattr(model, "predict_proba"):
        raise TypeError(f"{type(model).__name__} has no predict_proba. Wrap it in sklearn.calibration.CalibratedClassifierCV.")

    if isinstance(cv, str) and cv == "prefit":
        folds = [_predict(model, X, np.arange(len(y)))]
    else:
        fit_and_predict = delayed(_fit_and_predict)
        folds = Parallel(n_jobs)(fit_and_predict(model, X, y, train, test, fit_params) for train, test in _splits(cv, X, y, groups))

    # A fold that was fitted without a rare class has no column for it, and gives it no probability.
    classes = sorted({*y.tolist(), *(each for fold in folds for each in fold.classes)})
    column_of = {each: column for column, each in enumerate(classes)}
    probabilities = np.zeros((len(y), len(classes)))
    is_held_out = np.zeros(len(y), dtype=bool)
    for fold in folds:
        probabilities[fold.rows] = 0
        probabilities[np.ix_(fold.rows, [column_of[each] for each in fold.classes])] = fold.probabilities
        is_held_out[fold.rows] = True

    absent = sorted(set(classes) - set(y[is_held_out].tolist()))
    if absent:
        warnings.warn(f"No held-out row is of {absent}, so sets may miss those classes. Give a cv that holds some out.", stacklevel=3)
    return HeldOut(np.flatnonzero(is_held_out), classes, probabilities[is_held_out])


def _splits(cv: Any, X: Any, y: Any, groups: Any) -> list[tuple[Any, Any]]:
    if isinstance(cv, int):
        splitter = (StratifiedKFold if groups is None else StratifiedGroupKFold)(cv, shuffle=True, random_state=0)
    else:
        splitter = check_cv(cv)

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The least populated class")
        positions = np.arange(len(y))
        splits = [(positions[train], positions[test]) for train, test in splitter.split(X, y, groups)]
    if any(np.intersect1d(train, test).size for train, test in splits):
        raise ValueError("A split of cv tests on rows that it trains on, which gives sets that are too narrow. Keep the two apart.")
    return splits


def _fit_and_predict(model: Any, X: Any, y: Any, train: Any, test: Any, fit_params: Mapping[str, Any]) -> HeldOut:
    params = {name: _take(value, train) if _has_rows(value, len(y)) else value for name, value in fit_params.items()}
    fitted = clone(model).fit(_take(X, train), y[train], **params)
    return _predict(fitted, _take(X, test), test)


def _predict(fitted: Any, X: Any, rows: Any) -> HeldOut:
    probabilities = fitted.predict_proba(X)
    return HeldOut(rows, np.asarray(fitted.classes_).tolist(), probabilities)


def _has_rows(value: Any, count: int) -> bool:
    if isinstance(value, (list, tuple)):
        return len(value) == count
    return tuple(getattr(value, "shape", ()))[:1] == (count,)


def _take(values: Any, rows: Any) -> Any:
    if hasattr(values, "iloc"):
        return values.iloc[rows]
    if isinstance(values, (list, tuple)):
        return [values[row] for row in rows]
    return values[rows]
