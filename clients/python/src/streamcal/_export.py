"""Writes a model's folder from a scikit-learn pipeline."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._model_folder import ModelFolder


def export_reservoir(
    model: Any,
    X: Any,
    y: Any,
    folder: str | os.PathLike[str],
    *,
    cv: Any = 5,
    groups: Any = None,
    ignore: Iterable[str] = (),
    settings: Mapping[str, Any] | None = None,
    fit_params: Mapping[str, Any] | None = None,
    n_jobs: int | None = None,
) -> Path:
    """Writes the training rows, their labels and their held-out probabilities as a reservoir, and returns its path.

    A running worker never sees half a file. `model` itself is left as it is.

    Args:
        model: A classifier or pipeline with `predict_proba`, fitted or not.
        X: The features as the model takes them. A data frame may have text columns and gaps.
        y: The true classes.
        folder: The model's folder, such as `models/churn`, or a version's, such as `models/churn/v2`.
        cv: A number of stratified folds; any scikit-learn splitter or list of splits; or "prefit" if the model is fitted
            and has never seen these rows. Rows that no split holds out are left out.
        groups: Rows of one group, such as a customer's, stay in one fold.
        ignore: Columns that the model takes and the reservoir should not have.
        settings: Keys for the folder's model.json, such as `{"label-wait": "7d"}`. Its other keys are kept.
        fit_params: Passed to `fit`. A value with an item for each row, such as a sample weight, is split with the rows.
        n_jobs: How many folds are fitted at once.
    """
    try:
        from ._cross_validation import predict_held_out
        from ._reservoir_table import ReservoirTable
    except ImportError as missing:
        raise ImportError("export_reservoir needs scikit-learn and pandas. Install streamcal[sklearn].") from missing

    # Whatever can be refused is refused before the folds are fitted, which may take hours.
    target = ModelFolder(Path(folder), settings or {})
    table = ReservoirTable(X, y, [ignore] if isinstance(ignore, str) else list(ignore), target.settings)
    held_out = predict_held_out(model, X, table.labels, cv, groups, fit_params or {}, n_jobs)
    frame = table.with_probabilities(held_out)
    return target.write(lambda file: frame.to_csv(file, index=False, lineterminator="\n"), table.needed_settings)
