"""Reaches the workers by their topics.

A librdkafka handle hangs if it is destroyed in a forked child, where its threads do not exist. So each handle is held only by
the stack of the thread that made it, which a child never unwinds.
"""

import time
from collections.abc import Iterator, Mapping, Sequence
from threading import Event
from typing import Any

try:
    from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, KafkaException, Producer, TopicPartition
except ImportError as missing:
    raise ImportError("brokers needs the package confluent-kafka. Install streamcal[kafka], or give url.") from missing

from ._transport import Delivery, Kind, Unavailable, Warn, Write
from ._update import Update

_POLL_SECONDS = 0.5
_REQUEST_TIMEOUT_SECONDS = 3
_TOPIC_CHECK_SECONDS = 30


class KafkaTransport:
    """Joins no group, commits nothing and creates no topic."""

    read_interval = 1.0

    def __init__(self, brokers: str, model: str, settings: Mapping[str, Any], predictions_topic: str, thresholds_topic: str) -> None:
        self._settings: dict[str, Any] = {"log_level": 0, "allow.auto.create.topics": False, **settings}
        self._brokers = brokers
        self._model = model
        self._predictions_topic = predictions_topic
        self._thresholds_topic = thresholds_topic
        try:
            # Without brokers, a client checks its settings and connects to nothing.
            Producer({**self._settings, "bootstrap.servers": ""})
        except KafkaException as error:
            raise ValueError(f"kafka: {error.args[0].str()}. Check it against librdkafka's CONFIGURATION.md.") from None

    def read_updates(self, stop: Event, warn: Warn) -> Iterator[Update]:
        reader = _TopicReader(self._config(warn), self._thresholds_topic, warn)
        try:
            yield from self._read_model(reader, stop, warn)
        except KafkaException as error:
            reader.serve_errors()
            raise Unavailable(f"{self._thresholds_topic}: {error.args[0].str()}.") from None
        finally:
            reader.close()

    def open_writer(self, kind: Kind, stop: Event, warn: Warn) -> Write:
        # The sender's queue bounds what waits, so a message may wait here for as long as an outage lasts.
        producer = Producer({"compression.type": "lz4", "message.timeout.ms": 0, **self._config(warn)})
        return lambda messages: self._produce(producer, messages, stop)

    def _config(self, warn: Warn) -> dict[str, Any]:
        return {"error_cb": lambda error: warn(f"Kafka: {error.str()}"), **self._settings, "bootstrap.servers": self._brokers}

    def _read_model(self, reader: "_TopicReader", stop: Event, warn: Warn) -> Iterator[Update]:
        """Until the topic is read to its end, its updates are history, of which only the newest is yielded."""
        key = self._model.encode()
        versions_prefix = key.partition(b"@")[0] + b"@"
        newest = None
        yielded = None
        other_version = None
        reader.assign()
        while not stop.is_set():
            message_key, value = reader.read()
            if message_key == key and value is not None:
                newest = _newer(newest, value, warn)
            elif message_key.startswith(versions_prefix):
                other_version = message_key.decode("utf-8", "replace")

            if not reader.has_caught_up:
                continue
            if newest is not None and newest is not yielded:
                yielded = newest
                yield newest
            elif newest is None and other_version is not None:
                warn(f"There is no update under this name, but there is one for {other_version}. Set version to its folder's name.")

    def _produce(self, producer: Any, messages: Sequence[bytes], stop: Event) -> Delivery:
        outcomes: list[Any] = []
        for message in messages:
            try:
                producer.produce(self._predictions_topic, message, on_delivery=lambda error, _: outcomes.append(error))
            except KafkaException as error:
                outcomes.append(error.args[0])
            except BufferError:
                outcomes.append(KafkaError(KafkaError._QUEUE_FULL))

        while producer.flush(_POLL_SECONDS) > 0 and not stop.is_set():
            pass
        errors = [error for error in outcomes if error is not None]
        return Delivery(sent=len(outcomes) - len(errors), reason=f"{self._predictions_topic}: {errors[0].str()}." if errors else None)


class _TopicReader:
    """Reads every partition from its start. It raises KafkaException when its offsets may no longer be those of the same topic."""

    def __init__(self, config: Mapping[str, Any], topic: str, warn: Warn) -> None:
        fixed = {"enable.auto.commit": False, "enable.partition.eof": True, "auto.offset.reset": "error", "error_cb": self._on_error}
        self._topic = topic
        self._warn = warn
        self._outage: Any = None
        self._layout: tuple[str, int] | None = None
        self._unread: set[int] = set()
        self._next_check = 0.0
        self._consumer = Consumer({"group.id": "streamcal.readers", "queued.max.messages.kbytes": 4096, **config, **fixed})

    @property
    def has_caught_up(self) -> bool:
        return not self._unread

    def assign(self) -> None:
        self._layout = self._read_layout()
        self._unread = set(range(self._layout[1]))
        self._consumer.assign([TopicPartition(self._topic, partition, OFFSET_BEGINNING) for partition in self._unread])

    def read(self) -> tuple[bytes, bytes | None]:
        """The next key and value. The key is empty if no message came."""
        if time.monotonic() >= self._next_check and self._read_layout() != self._layout:
            raise KafkaException(KafkaError(KafkaError._STATE, "The topic or its cluster has changed, so it is read again"))

        message = self._consumer.poll(_POLL_SECONDS)
        if self._outage is not None:
            raise KafkaException(self._outage)
        if message is None:
            return b"", None

        error = message.error()
        if error is None:
            return message.key() or b"", message.value()
        if error.code() == KafkaError._PARTITION_EOF:
            self._unread.discard(message.partition())
        elif error.code() != KafkaError.GROUP_AUTHORIZATION_FAILED:
            # librdkafka looks up the group though it never joins, and reads well enough without.
            raise KafkaException(error)
        return b"", None

    def serve_errors(self) -> None:
        """A request that fails says only that it timed out. The cause, such as a wrong password, waits in the queue."""
        self._consumer.poll(0)

    def close(self) -> None:
        self._consumer.close()

    def _on_error(self, error: Any) -> None:
        self._warn(f"Kafka: {error.str()}")
        if error.code() == KafkaError._ALL_BROKERS_DOWN:
            self._outage = error

    def _read_layout(self) -> tuple[str, int]:
        cluster = self._consumer.list_topics(self._topic, _REQUEST_TIMEOUT_SECONDS)
        topic = cluster.topics[self._topic]
        if topic.error is not None:
            raise KafkaException(topic.error)
        self._next_check = time.monotonic() + _TOPIC_CHECK_SECONDS
        return cluster.cluster_id, len(topic.partitions)


def _newer(newest: Update | None, value: bytes, warn: Warn) -> Update | None:
    try:
        update = Update.from_json(value)
    except ValueError as error:
        warn(f"A message on the thresholds topic is passed over. {error}")
        return newest
    return update if newest is None or update.supersedes(newest) else newest
