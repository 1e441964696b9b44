"""Writes the messages of the input topic."""

import json
import time
from collections.abc import Sequence
from typing import Any

from ._inputs import is_many, is_missing, read_features, read_ids, read_probabilities, to_python
from ._names import NameIndex, code_of, name_of

_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False)


class MessageWriter:
    """Checks and encodes on the caller's thread, so that a mistake is raised there and later changes to its arrays do no harm."""

    def __init__(self, model: str, classes: Sequence[str]) -> None:
        name, _, version = model.partition("@")
        self._model = {"model": name}
        self._model_and_version = {"model": name, "version": version} if version else self._model
        self._classes = classes
        self._class_index = NameIndex(classes)

    def events(self, features: Any, probabilities: Any, id: Any) -> list[bytes]:
        rows, is_batch = read_probabilities(probabilities, self._classes)
        common: dict[str, Any] = {**self._model_and_version, "time": time.time_ns() // 1_000_000}
        messages = []
        for row, row_features, row_id in zip(rows, read_features(features, len(rows), is_batch), read_ids(id, len(rows))):
            event = {**common, "id": row_id, "features": row_features, "probabilities": dict(zip(self._classes, row))}
            messages.append(_encode(event))
        return messages

    def labels(self, id: Any, label: Any, served: Any) -> list[bytes]:
        if not is_many(id):
            return [self._label(id, label, served)]

        ids = list(to_python(id))
        labels = list(to_python(label)) if is_many(label) else [label] * len(ids)
        sets = [None] * len(ids) if served is None else list(served)
        if not len(ids) == len(labels) == len(sets):
            raise ValueError(f"There are {len(ids)} ids. Give as many labels, and as many sets if you give any.")
        return [self._label(*each) for each in zip(ids, labels, sets)]

    def _label(self, id: Any, label: Any, served: Any) -> bytes:
        if is_missing(id):
            raise ValueError("A label needs the id that its event was logged with.")
        fields = {"id": code_of(to_python(id)), "label": self._class_name(label)}
        if served is None:
            # Without a version, the label finds its event whichever version served it.
            return _encode({**self._model, **fields})

        if not is_many(served):
            raise ValueError("set must be a list of the labels that were served.")
        return _encode({**self._model_and_version, **fields, "set": [self._class_name(each) for each in served]})

    def _class_name(self, label: Any) -> str:
        index = self._class_index.find(name_of(label))
        if index is None:
            raise ValueError(f"{label!r} is none of the classes {list(self._classes[:20])}.")
        return self._classes[index]


def _encode(message: dict[str, Any]) -> bytes:
    return _ENCODER.encode(message).encode("ascii")
