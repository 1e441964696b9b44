"""The client that a model server holds."""

import atexit
import os
import random
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Generic, Protocol, overload

from ._background import Background
from ._http import HttpTransport
from ._inputs import is_many, read_ids, read_probabilities, read_segments, to_python
from ._messages import MessageWriter
from ._names import name_of
from ._prediction_set import Label, PredictionSet, Verdict
from ._rule import Rule
from ._scores import draw_from_id
from ._sender import Counts
from ._transport import Transport
from ._update import Update

_MODEL_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]*(@[A-Za-z0-9][A-Za-z0-9._-]*)?")

# It has no state, so forked workers do not share draws, and it leaves the caller's seeded generator alone.
_RANDOM = random.SystemRandom()


class _Array(Protocol):
    """A NumPy array, a tensor or a data frame. Its type does not say whether it is one row or a batch."""

    @property
    def ndim(self) -> int:
        ...


class Client(Generic[Label]):
    """Turns one model's probabilities into prediction sets, by its latest update, and sends its events and labels.

    It is safe across threads and after a fork. Only `wait`, `flush` and `close` ever wait for the network.

    Args:
        model: The name of the model's folder, or `name@version`.
        classes: Your classes, in the order of the probabilities that you pass. They are matched to the reservoir's by name.
        url: A worker's address. Give this or `brokers`.
        brokers: The Kafka cluster, as `host:port`, or several with commas.
        version: The name of a version's folder inside the model's.
        alpha: The level to follow. Default: the update's first.
        keep_top_label: Whether an empty set gets the most likely label, which can only raise coverage.
        stale_after: The age in seconds past which a set's status is `stale`.
        max_queue_bytes: How many bytes of events may wait to be sent. Labels have a queue of the same size.
        token: For writing over HTTP. Default: the environment variable STREAMCAL_TOKEN.
        poll_interval: The seconds between requests for an update over HTTP.
        kafka: Any librdkafka settings, such as those of TLS and SASL.
        predictions_topic: Where events and labels go.
        thresholds_topic: Where updates are read.
    """

    def __init__(
        self,
        model: str,
        classes: Iterable[Label],
        *,
        url: str | None = None,
        brokers: str | None = None,
        version: str | int | None = None,
        alpha: float | None = None,
        keep_top_label: bool = False,
        stale_after: float = 900,
        max_queue_bytes: int = 32 << 20,
        token: str | None = None,
        poll_interval: float = 1,
        kafka: Mapping[str, Any] | None = None,
        predictions_topic: str = "streamcal.predictions",
        thresholds_topic: str = "streamcal.thresholds",
    ) -> None:
        self._model = model if version is None else f"{model}@{version}"
        if not _MODEL_NAME.fullmatch(self._model):
            raise ValueError(f"{self._model!r} is no model's name. Give the name of its folder, such as 'churn' or 'churn@v2'.")

        self._classes: list[Label] = list(to_python(classes)) if is_many(classes) else []
        self._class_names = [name_of(each) for each in self._classes]
        if len(self._classes) < 2 or len(set(self._class_names)) < len(self._classes):
            raise ValueError("classes must list at least two classes, each once, in the order of the model's probabilities.")
        if alpha is not None and not 0 < alpha < 1:
            raise ValueError("alpha must lie between 0 and 1. For 90% coverage, use 0.1.")
        if not (stale_after > 0 and max_queue_bytes > 0 and poll_interval > 0):
            raise ValueError("stale_after, max_queue_bytes and poll_interval must be above 0.")

        self._transport: Transport
        if url and not brokers:
            token = os.environ.get("STREAMCAL_TOKEN", "") if token is None else token
            self._transport = HttpTransport(url, self._model, token.strip(), poll_interval)
        elif brokers and not url:
            from ._kafka import KafkaTransport

            self._transport = KafkaTransport(brokers, self._model, kafka or {}, predictions_topic, thresholds_topic)
        else:
            raise ValueError("Give either url, such as 'http://127.0.0.1:8080', or brokers, such as 'kafka:9092'.")

        self._alpha = alpha
        self._keep_top_label = keep_top_label
        self._stale_after = stale_after
        self._max_queue_bytes = max_queue_bytes
        self._messages = MessageWriter(self._model, self._class_names)
        self._rule: Rule | None = None
        self._is_closed = False
        self._backgrounds: dict[int, Background] = {}
        self._background()
        atexit.register(self.close)

    def __enter__(self) -> "Client[Label]":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def update(self) -> Update | None:
        """The update in force, or None before the first."""
        rule = self._current_rule()
        return None if rule is None else rule.update

    @property
    def counts(self) -> Counts:
        """How many of this process's events and labels were sent, rejected or dropped, and how many wait."""
        background = self._background()
        return background.events.counts + background.labels.counts

    def wait(self, timeout: float | None = None) -> bool:
        """Waits up to `timeout` seconds for the first update, and says whether one is in force. If not, the log says why."""
        if self._current_rule() is None:
            self._background().has_update_or_stopped.wait(timeout)
        return self._rule is not None

    @overload
    def predict(self, probabilities: _Array, id: Any = None, segment: Any = None) -> Any:
        ...

    @overload
    def predict(self, probabilities: Sequence[float], id: Any = None, segment: Any = None) -> PredictionSet[Label]:
        ...

    @overload
    def predict(self, probabilities: Sequence[Sequence[float] | _Array], id: Any = None, segment: Any = None) -> list[PredictionSet[Label]]:
        ...

    def predict(self, probabilities: Any, id: Any = None, segment: Any = None) -> Any:
        """The set for one row of probabilities, or a list of sets for a batch. Before the first update a set holds every label.

        Args:
            probabilities: One for each class, or rows of them. ValueError is raised for anything else.
            id: Makes a randomised score repeatable: the same id gives the same set. For a batch, one for each row.
            segment: The value of the model's `segment-by` feature. For a batch, one for all rows or one for each.
        """
        rows, is_batch = read_probabilities(probabilities, self._class_names)
        rule = self._current_rule()
        verdict = Verdict.of(None if rule is None else rule.update, self._stale_after)
        sets = [
            PredictionSet(self._labels(rule, row, row_id, row_segment), verdict)
            for row, row_id, row_segment in zip(rows, read_ids(id, len(rows)), read_segments(segment, len(rows)))
        ]
        return sets if is_batch else sets[0]

    def log(self, features: Any, probabilities: Any, id: Any = None) -> bool:
        """Queues one prediction or a batch for the workers. False if any was dropped.

        Args:
            features: By name (a dict, a data frame or its row) or in the reservoir's order (a list or array). None if it has none.
            probabilities: As for `predict`.
            id: A name for the prediction, by which a repeat counts once and a label finds it. For a batch, one for each row.
        """
        return self._background().events.put(self._messages.events(features, probabilities, id))

    def label(self, id: Any, label: Any, set: Any = None) -> bool:
        """Queues the true label of one logged prediction, or lists of ids and labels. False if any was dropped.

        Args:
            id: The id that the prediction was logged with.
            label: One of the classes.
            set: The labels that this version served, if you kept them. The worker then needs no memory of the event.
        """
        return self._background().labels.put(self._messages.labels(id, label, set))

    def flush(self, timeout: float = 30) -> bool:
        """Waits up to `timeout` seconds for all that is queued to leave the queue, and says whether it has. See `counts`."""
        return self._background().flush(timeout)

    def close(self, timeout: float = 5) -> None:
        """Sends what is queued, for up to `timeout` seconds, and stops. `predict` goes on working with the last update."""
        self._is_closed = True
        atexit.unregister(self.close)
        background = self._backgrounds.get(os.getpid())
        if background is not None:
            background.close(timeout)

    def _background(self) -> Background:
        """This process's threads. It takes no lock, since another thread may have held that when the process was forked."""
        process = os.getpid()
        if process not in self._backgrounds:
            made = Background(self._transport, self._model, self._max_queue_bytes, self._receive)
            in_use = self._backgrounds.setdefault(process, made)
            if self._is_closed:
                in_use.close(0)
            elif in_use is made:
                made.start()
        return self._backgrounds[process]

    def _current_rule(self) -> Rule | None:
        # In a forked child, the first use starts following.
        self._background()
        return self._rule

    def _receive(self, update: Update) -> None:
        # A worker finds the folder v2 for the version 2 as well. Kafka's keys are exact, and both ways must agree.
        if "@" in self._model and update.model != self._model:
            raise ValueError(f"It is for {update.model}. If this goes on, check that version is the name of a folder inside the model's.")

        last = None if self._rule is None else self._rule.update

        # Over HTTP a name without a version stands for the only version, and sequences of different versions are unrelated.
        if last is None or update.model != last.model or update.supersedes(last):
            self._rule = Rule(update, self._alpha, self._class_names)

    def _labels(self, rule: Rule | None, row: list[float], id: str | None, segment: str | None) -> list[Label]:
        if rule is None:
            indices = list(range(len(row)))
        else:
            indices = rule.admitted(row, _RANDOM.random() if id is None else draw_from_id(id), segment)
        if not indices and self._keep_top_label:
            indices = [row.index(max(row))]
        indices.sort(key=row.__getitem__, reverse=True)
        return [self._classes[index] for index in indices]
