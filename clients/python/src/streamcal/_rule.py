"""From an update and a row of probabilities to the classes in the set."""

import math
from collections.abc import Sequence

from ._names import NameIndex
from ._scores import create_score
from ._update import Level, Update

# The worker and the reader each normalise the probabilities, which can move a tied score by a rounding error.
_TIE_TOLERANCE = 1e-12


class Rule:
    """One level of an update, for probabilities in the caller's class order. Immutable, so threads can share it."""

    def __init__(self, update: Update, alpha: float | None, classes: Sequence[str]) -> None:
        """Raises ValueError if the update lacks the level, has other classes, or names an unknown score."""
        level = _find_level(update, alpha)
        places = _places_in_update(update, classes)
        by_class = level.class_thresholds or [level.threshold] * len(classes)
        self.update = update
        self._score = create_score(update.score, update.score_parameters)
        self._limits = [_limit(by_class[place]) for place in places]
        self._segment_limits = {name: _limit(threshold) for name, threshold in level.segment_thresholds.items()}

    def admitted(self, probabilities: Sequence[float], draw: float, segment: str | None) -> list[int]:
        """The indices of the classes in the set, in class order. The probabilities must sum to 1."""
        scores = self._score(probabilities, draw)
        limits = self._limits
        if segment is not None and segment in self._segment_limits:
            limits = [self._segment_limits[segment]] * len(scores)
        return [index for index, score in enumerate(scores) if score <= limits[index]]


def _limit(threshold: float | None) -> float:
    return math.inf if threshold is None else threshold + _TIE_TOLERANCE


def _find_level(update: Update, alpha: float | None) -> Level:
    for level in update.levels:
        if alpha is None or abs(level.alpha - alpha) < 1e-12:
            return level
    raise ValueError(f"It has no level at alpha {alpha}. Add that alpha to the model's model.json.")


def _places_in_update(update: Update, classes: Sequence[str]) -> list[int]:
    index = NameIndex(update.classes)
    places = [place for place in map(index.find, classes) if place is not None]
    if len(classes) != len(update.classes) or len(set(places)) != len(classes):
        raise ValueError(f"Its classes are {list(update.classes[:20])}, and the client's are {list(classes[:20])}. Make them the same.")
    return places
