"""What `Client.predict` returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import TypeVar

from ._update import Finding, Update

Label = TypeVar("Label")


@dataclass(frozen=True)
class Verdict:
    """How far an update can be trusted at one moment. All the sets of a batch share one."""

    update: Update | None
    status: str
    age: float | None

    @staticmethod
    def of(update: Update | None, stale_after: float) -> "Verdict":
        if update is None:
            return Verdict(None, "waiting", None)

        age = max(0.0, (datetime.now(timezone.utc) - (update.newest_event or update.time)).total_seconds())
        if update.window_size == 0:
            return Verdict(update, "waiting" if update.status == "ok" else update.status, age)
        return Verdict(update, "stale" if age > stale_after else update.status, age)


class PredictionSet(list[Label]):
    """A list of the labels that one prediction could have, the most likely first. It may be empty."""

    __slots__ = ("_verdict",)

    def __init__(self, labels: Iterable[Label], verdict: Verdict) -> None:
        super().__init__(labels)
        self._verdict = verdict

    @property
    def update(self) -> Update | None:
        """The update whose threshold was used. Before the first it is None, and the set holds every label."""
        return self._verdict.update

    @property
    def status(self) -> str:
        """`ok`, `drifted` or `degraded`, as the update says; `waiting` until an update rests on events; `stale` if they are old."""
        return self._verdict.status

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the update has to say, the gravest first."""
        return () if self.update is None else self.update.findings

    @property
    def age(self) -> float | None:
        """Seconds since the newest event behind the threshold arrived, or since the update was made if it rests on none."""
        return self._verdict.age
