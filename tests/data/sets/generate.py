"""Writes vectors.json beside this file. Exact fractions decide every score that lies on a threshold."""

import json
from fractions import Fraction
from pathlib import Path

CLASSES = ["a", "b", "c", "d"]
IDS = ["e1", "e2", "0", "17", "6f1c2a9e-0b7d-4c55-9a53-2f1f4f0e8b11", "größe", "注文-7", "🙂", "x" * 256]
ROWS = [
    [0.7, 0.2, 0.06, 0.04],
    [0.1, 0.2, 0.3, 0.4],
    [0.25, 0.25, 0.25, 0.25],
    [0.1, 0.4, 0.1, 0.4],
    [0.2, 0.2, 0.4, 0.2],
    [0, 1, 0, 0],
    [0.5, 0, 0.5, 0],
    [0, 0.1, 0, 0.9],
    [0.33, 0.33, 0.33, 0],
    [0.02, 0.6, 0.3, 0.09],
]


def draw(id):
    bits = 0xCBF29CE484222325
    for byte in id.encode():
        bits = (bits ^ byte) * 0x100000001B3 % 2**64
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ bits >> shift) * factor % 2**64
    return Fraction((bits ^ bits >> 31) >> 11, 2**53)


def exact(number):
    return Fraction(str(number))


def score(name, parameters, own, row, u):
    likelier = [other for other in row if other > own]
    rank = len(likelier) + 1
    if name == "lac":
        return 1 - own
    if name == "saps":
        return u * own if rank == 1 else max(row) + (rank - 2 + u) * exact(parameters.get("rankPenalty", 0.2))
    penalty = exact(parameters.get("rankPenalty", 0.01)) if name == "raps" else 0
    return sum(likelier) + u * own + penalty * max(0, rank - parameters.get("freeRanks", 2))


def right_set(name, parameters, level, keep_top_label, probabilities, id, segment):
    row = [exact(each) / sum(map(exact, probabilities)) for each in probabilities]
    u = draw(id) if parameters.get("randomized", True) else 1
    thresholds = level.get("classThresholds", [level["threshold"]] * len(row))
    if "threshold" in level.get("segments", {}).get(segment, {}):
        thresholds = [level["segments"][segment]["threshold"]] * len(row)
    order = sorted(range(len(row)), key=lambda at: -row[at])
    inside = [at for at in order if thresholds[at] is None or score(name, parameters, row[at], row, u) <= exact(thresholds[at])]
    return [CLASSES[at] for at in inside or (order[:1] if keep_top_label else [])]


def level(threshold, alpha=0.1, **more):
    coverage = {"lower": 0.87, "upper": 0.93, "basis": "held-out"}
    return {"alpha": alpha, "threshold": threshold, "meanSetSize": 1.5, "gapBound": 1, "coverage": coverage, "gapBounds": {}, **more}


def case(model, name, levels, alpha=None, keep_top_label=False, segments=(None,), **parameters):
    update = {
        "schemaVersion": 1, "model": model, "sequence": 1000, "time": "2026-03-01T12:00:05.1234567+00:00", "reservoir": "0123456789abcdef",
        "status": "ok", "warnings": [], "method": "adaptive", "score": name, "scoreParameters": parameters, "classes": CLASSES,
        "window": {"size": 1000}, "levels": levels, "solver": {"status": "optimal"},
        "drift": {"detected": False, "pValue": 0.5, "novelShare": 0.01, "classShares": {}, "features": []},
    }
    if "segments" in levels[0]:
        update["segmentBy"] = "plan"
    chosen = next(each for each in levels if alpha in (None, each["alpha"]))
    events = []
    for segment in segments:
        for index, row in enumerate(ROWS):
            id = f"{model}-{len(events)}" if index % 2 else IDS[index // 2 + 3]
            labels = right_set(name, parameters, chosen, keep_top_label, row, id, segment)
            events.append({"probabilities": row, "id": id, "segment": segment, "set": labels})
    return {"alpha": alpha, "keepTopLabel": keep_top_label, "update": update, "events": events}


SEGMENTS = {
    "enterprise": {"events": 200, "coverage": 0.9, "threshold": 0.95},
    "basic": {"events": 700, "coverage": 0.9, "threshold": 0.4},
    "trial": {"events": 3, "coverage": 0.8},
}
CASES = [
    case("lac", "lac", [level(0.7)]),
    case("lac-zero-probabilities", "lac", [level(1)]),
    case("lac-empty", "lac", [level(0.3)]),
    case("lac-keep-top-label", "lac", [level(0.3)], keep_top_label=True),
    case("aps", "aps", [level(0.8)]),
    case("aps-low", "aps", [level(0.2)]),
    case("aps-fixed", "aps", [level(0.9)], randomized=False),
    case("aps-zero-probabilities", "aps", [level(1)], randomized=False),
    case("raps", "raps", [level(1.005)]),
    case("raps-tuned", "raps", [level(0.95)], rankPenalty=0.2, freeRanks=1),
    case("raps-fixed", "raps", [level(1)], randomized=False, rankPenalty=0.1, freeRanks=0),
    case("saps", "saps", [level(0.75)]),
    case("saps-low", "saps", [level(0.2)]),
    case("saps-fixed", "saps", [level(0.9)], randomized=False, rankPenalty=0.1),
    case("every-label", "aps", [level(None)]),
    case("second-level", "lac", [level(0.5), level(0.9, alpha=0.05)], alpha=0.05),
    case("by-class", "lac", [level(0.7, classThresholds=[0.5, 0.9, None, 0.6])]),
    case("by-segment", "aps", [level(0.7, segments=SEGMENTS)], segments=(None, "enterprise", "basic", "trial", "unseen")),
]


def lines(items, indent):
    return "[\n" + ",\n".join(indent + item for item in items) + "]"


def case_text(each):
    head = json.dumps({key: value for key, value in each.items() if key != "events"})
    return f'{head[:-1]}, "events": {lines(map(json.dumps, each["events"]), "    ")}}}'


if __name__ == "__main__":
    draws = lines([json.dumps({"id": id, "draw": float(draw(id))}) for id in IDS], "  ")
    Path(__file__).with_name("vectors.json").write_text(f'{{"draws": {draws},\n"cases": {lines(map(case_text, CASES), "  ")}}}\n')
