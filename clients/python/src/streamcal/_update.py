"""The message that a worker publishes for a model."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

_SCHEMA_VERSION = 1


@dataclass(frozen=True)
class Finding:
    """Something that an update has to say. Programs go by `code`; `message` is for people."""

    code: str
    message: str


@dataclass(frozen=True)
class Level:
    """The thresholds for one alpha. A threshold of None admits every score."""

    alpha: float
    threshold: float | None
    class_thresholds: tuple[float | None, ...] | None
    segment_thresholds: Mapping[str, float]


@dataclass(frozen=True)
class Update:
    """A model's thresholds, and how far to trust them. `raw` is the whole message, with the fields that have no attribute here."""

    model: str
    epoch: int
    sequence: int
    time: datetime
    newest_event: datetime | None
    window_size: int
    status: str
    findings: tuple[Finding, ...]
    classes: tuple[str, ...]
    score: str
    score_parameters: Mapping[str, Any] = field(repr=False)
    levels: tuple[Level, ...] = field(repr=False)
    raw: Mapping[str, Any] = field(repr=False)

    @staticmethod
    def from_json(text: bytes | str) -> "Update":
        """Raises ValueError if the text is not a whole update, or is of a later format."""
        try:
            return _read_update(json.loads(text))
        except KeyError as error:
            raise ValueError(f"The update has no {error}.") from error
        except (AttributeError, OverflowError, RecursionError, TypeError, json.JSONDecodeError) as error:
            raise ValueError(f"The message is not an update: {error}.") from error

    def supersedes(self, other: "Update") -> bool:
        """Whether a reader that holds `other` should take this update. A rebuilt deployment starts a greater epoch."""
        return self.sequence > other.sequence or self.epoch > other.epoch


def _read_update(raw: Mapping[str, Any]) -> Update:
    version = raw.get("schemaVersion", _SCHEMA_VERSION)
    if version != _SCHEMA_VERSION:
        raise ValueError(f"The update's schemaVersion is {version!r}, and this package reads {_SCHEMA_VERSION}. Upgrade it.")

    classes = tuple(str(name) for name in raw["classes"])
    levels = tuple(_read_level(level, len(classes)) for level in raw["levels"])
    if not levels:
        raise ValueError("The update has no level.")

    newest_event = raw.get("newestEvent")
    return Update(
        model=str(raw["model"]),
        epoch=int(raw.get("epoch") or 0),
        sequence=int(raw["sequence"]),
        time=_read_time(raw["time"]),
        newest_event=None if newest_event is None else _read_time(newest_event),
        window_size=int(raw["window"]["size"]),
        status=str(raw["status"]),
        findings=tuple(Finding(str(each["code"]), str(each["message"])) for each in raw.get("findings") or ()),
        classes=classes,
        score=str(raw["score"]),
        score_parameters=dict(raw.get("scoreParameters") or {}),
        levels=levels,
        raw=raw,
    )


def _read_level(raw: Mapping[str, Any], class_count: int) -> Level:
    by_class = raw.get("classThresholds")
    if by_class is not None and len(by_class) != class_count:
        raise ValueError("The update's class thresholds do not match its classes.")

    segments = raw.get("segments") or {}
    return Level(
        alpha=float(raw["alpha"]),
        threshold=_read_threshold(raw["threshold"]),
        class_thresholds=None if by_class is None else tuple(_read_threshold(each) for each in by_class),
        segment_thresholds={name: float(each["threshold"]) for name, each in segments.items() if each.get("threshold") is not None},
    )


def _read_threshold(value: Any) -> float | None:
    return None if value is None else float(value)


def _read_time(text: str) -> datetime:
    # Python 3.10 reads neither "Z" nor .NET's one to seven decimals.
    six_decimals = re.sub(r"\.(\d+)", lambda match: "." + match[1][:6].ljust(6, "0"), text)
    time = datetime.fromisoformat(six_decimals.replace("Z", "+00:00"))
    if time.tzinfo is None:
        raise ValueError(f"The update's time {text!r} has no zone.")
    return time
