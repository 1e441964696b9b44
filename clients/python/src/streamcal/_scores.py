"""How badly each label fits a prediction. The .NET library has the same formulas, and golden vectors hold the two together."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

Score = Callable[[Sequence[float], float], list[float]]
"""Takes probabilities that sum to 1 and a uniform draw, and gives a score for each label."""

_Formula = Callable[[float, int, float, float], float]
"""Takes a label's probability, its rank, the mass of the likelier labels, and the draw."""

_MASK = (1 << 64) - 1


def create_score(name: str, parameters: Mapping[str, Any]) -> Score:
    """The score that an update names. Raises ValueError if this package does not know it."""
    if name not in _SCORES:
        raise ValueError(f"The score {name!r} is unknown. Upgrade the streamcal package, or use one of {', '.join(_SCORES)}.")
    score = _SCORES[name](parameters)
    if parameters.get("randomized") is False:
        return lambda probabilities, draw: score(probabilities, 1.0)
    return score


def draw_from_id(id: str) -> float:
    """The uniform number in [0, 1) that the worker derives from the same id: FNV-1a, then SplitMix64's finaliser."""
    bits = 0xCBF29CE484222325
    for byte in id.encode("utf-8", "replace"):
        bits = ((bits ^ byte) * 0x100000001B3) & _MASK
    bits = ((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
    bits = ((bits ^ (bits >> 27)) * 0x94D049BB133111EB) & _MASK
    return ((bits ^ (bits >> 31)) >> 11) / (1 << 53)


def _lac(parameters: Mapping[str, Any]) -> Score:
    return lambda probabilities, draw: [1 - probability for probability in probabilities]


def _aps(parameters: Mapping[str, Any]) -> Score:
    return _ranked(lambda probability, rank, mass_above, draw: mass_above + draw * probability)


def _raps(parameters: Mapping[str, Any]) -> Score:
    penalty = _parameter(parameters, "rankPenalty", 0.01)
    free_ranks = _parameter(parameters, "freeRanks", 2)
    return _ranked(lambda probability, rank, mass_above, draw: mass_above + draw * probability + penalty * max(0, rank - free_ranks))


def _saps(parameters: Mapping[str, Any]) -> Score:
    penalty = _parameter(parameters, "rankPenalty", 0.2)

    def score(probabilities: Sequence[float], draw: float) -> list[float]:
        top = max(probabilities)
        ranked = _ranked(lambda probability, rank, mass_above, draw: draw * top if rank == 1 else top + (rank - 2 + draw) * penalty)
        return ranked(probabilities, draw)

    return score


def _ranked(formula: _Formula) -> Score:
    """Rank and mass count only labels that are strictly more likely, so tied labels get the same score."""

    def score(probabilities: Sequence[float], draw: float) -> list[float]:
        by_probability: dict[float, float] = {}
        mass_above = 0.0
        for rank, probability in enumerate(sorted(probabilities, reverse=True), start=1):
            if probability not in by_probability:
                by_probability[probability] = formula(probability, rank, mass_above, draw)
            mass_above += probability
        return [by_probability[probability] for probability in probabilities]

    return score


def _parameter(parameters: Mapping[str, Any], name: str, default: float) -> float:
    given = parameters.get(name)
    value = default if given is None else float(given)
    if not 0 <= value < math.inf:
        raise ValueError(f"The score's {name} must be finite, and 0 or more.")
    return value


_SCORES: dict[str, Callable[[Mapping[str, Any]], Score]] = {"aps": _aps, "lac": _lac, "raps": _raps, "saps": _saps}
