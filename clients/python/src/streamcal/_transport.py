"""What a way of reaching the workers must offer. HTTP and Kafka are one each."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from threading import Event
from typing import Literal, Protocol

from ._update import Update

Kind = Literal["events", "labels"]
Warn = Callable[[str], None]


class Unavailable(Exception):
    """The workers cannot be reached now. Trying again may help."""


@dataclass(frozen=True)
class Delivery:
    """What became of a batch. The messages that were neither sent nor rejected are dropped, for `reason`."""

    sent: int = 0
    rejected: int = 0
    reason: str | None = None


Write = Callable[[Sequence[bytes]], Delivery]
"""Delivers a batch of JSON messages, or raises Unavailable."""


class Transport(Protocol):
    """Holds settings only. Each connection belongs to the thread that opened it, so a forked child never touches its parent's."""

    read_interval: float
    """The seconds between the end of one `read_updates` and the next."""

    def read_updates(self, stop: Event, warn: Warn) -> Iterator[Update]:
        """Yields the model's latest update, and perhaps those that follow until `stop` is set. It may raise Unavailable."""

    def open_writer(self, kind: Kind, stop: Event, warn: Warn) -> Write:
        """A function for one thread to send with."""
