"""A bounded queue, and the thread that empties it."""

import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from ._log import WarningLog
from ._transport import Delivery, Kind, Transport, Unavailable, Write

# A worker takes messages of up to 1,000,000 bytes with their headers, and many proxies take posts of up to 1 MiB.
_MAX_BATCH_BYTES = 999_000
_MAX_BATCH_MESSAGES = 5_000
_LINGER_SECONDS = 0.1
_FIRST_RETRY_SECONDS = 0.25
_MAX_RETRY_SECONDS = 4.0


@dataclass(frozen=True)
class Counts:
    """What became of the events and labels that this process has logged. Each is in exactly one count."""

    sent: int = 0
    rejected: int = 0
    dropped: int = 0
    queued: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(self.sent + other.sent, self.rejected + other.rejected, self.dropped + other.dropped, self.queued + other.queued)


class Sender:
    """Sends one kind of message in batches, and tries again through an outage. What does not fit is dropped: serving comes first."""

    def __init__(self, transport: Transport, kind: Kind, max_bytes: int, model: str) -> None:
        self._transport = transport
        self._kind = kind
        self._max_bytes = max_bytes
        self._outage_log = WarningLog(model)
        self._loss_log = WarningLog(model)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"streamcal-{kind}", daemon=True)

        # Guards all that follows. A message stays in the queue until its batch is settled.
        self._changed = threading.Condition()
        self._queue: deque[bytes] = deque()
        self._queued_bytes = 0
        self._settled = 0
        self._flush_until = 0
        self._totals = Counts()

    @property
    def counts(self) -> Counts:
        with self._changed:
            return self._totals + Counts(queued=len(self._queue))

    def put(self, messages: Sequence[bytes]) -> bool:
        """Queues the messages, and says whether all found room."""
        with self._changed:
            was_empty = not self._queue
            refusals = [refusal for refusal in map(self._enqueue, messages) if refusal is not None]
            if refusals:
                self._totals += Counts(dropped=len(refusals))
            if self._queue and self._thread.ident is None:
                self._thread.start()
            if was_empty:
                self._changed.notify_all()
        if refusals:
            self._loss_log.warn(f"Some {self._kind} are dropped. {refusals[0]}")
        return not refusals

    def flush(self, timeout: float) -> bool:
        """Waits until all that is queued now has been settled, and says whether it has."""
        with self._changed:
            goal = self._settled + len(self._queue)
            self._flush_until = goal
            self._changed.notify_all()
            return self._changed.wait_for(lambda: self._settled >= goal, timeout)

    def stop(self) -> int:
        """Drops what is still queued, and returns how many that is."""
        with self._changed:
            self._stop.set()
            count = len(self._queue)
            self._settle(count, Delivery())
            return count

    def join(self, timeout: float) -> None:
        if self._thread.is_alive():
            self._thread.join(timeout)

    def _enqueue(self, message: bytes) -> str | None:
        if self._stop.is_set():
            return "The client is closed."
        if len(message) > _MAX_BATCH_BYTES:
            return f"One has {len(message):,} bytes, past the limit of {_MAX_BATCH_BYTES:,}. Log fewer features."
        if self._queued_bytes + len(message) > self._max_bytes:
            return "The queue is full. If the workers are up, call flush() between large batches, or raise max_queue_bytes."
        self._queue.append(message)
        self._queued_bytes += len(message)
        return None

    def _run(self) -> None:
        write = self._transport.open_writer(self._kind, self._stop, self._outage_log.warn)
        while batch := self._next_batch():
            delivery = self._deliver(write, batch)
            if delivery.reason is not None:
                self._loss_log.warn(f"{len(batch) - delivery.sent} of {len(batch)} {self._kind} were not taken. {delivery.reason}")
            with self._changed:
                if not self._stop.is_set():
                    self._settle(len(batch), delivery)

    def _next_batch(self) -> list[bytes]:
        """Waits for messages, and a little longer for more. The batch is empty once the sender has stopped."""
        with self._changed:
            self._changed.wait_for(lambda: self._queue or self._stop.is_set())
            self._changed.wait_for(self._is_batch_due, _LINGER_SECONDS)
            batch: list[bytes] = []
            size = 0
            for message in self._queue:
                size += len(message)
                if size > _MAX_BATCH_BYTES or len(batch) == _MAX_BATCH_MESSAGES:
                    break
                batch.append(message)
            return batch

    def _is_batch_due(self) -> bool:
        is_full = self._queued_bytes >= _MAX_BATCH_BYTES or len(self._queue) >= _MAX_BATCH_MESSAGES
        is_awaited = self._settled < self._flush_until
        return is_full or is_awaited or self._stop.is_set()

    def _deliver(self, write: Write, batch: Sequence[bytes]) -> Delivery:
        pause = _FIRST_RETRY_SECONDS
        while not self._stop.is_set():
            try:
                return write(batch)
            except Unavailable as error:
                self._outage_log.warn(f"The {self._kind} wait in the queue. {error}")
            except Exception as error:
                # The thread must outlive any one batch, or every later message would wait for ever.
                return Delivery(reason=repr(error))
            self._stop.wait(pause)
            pause = min(2 * pause, _MAX_RETRY_SECONDS)
        return Delivery()

    def _settle(self, count: int, delivery: Delivery) -> None:
        for _ in range(count):
            self._queued_bytes -= len(self._queue.popleft())
        self._settled += count
        self._totals += Counts(delivery.sent, delivery.rejected, dropped=count - delivery.sent - delivery.rejected)
        self._changed.notify_all()
