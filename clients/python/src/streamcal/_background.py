"""The threads and queues of a client in one process."""

import threading
import time
from collections.abc import Callable

from ._log import WarningLog
from ._sender import Sender
from ._transport import Transport, Unavailable
from ._update import Update

# A thread that is still waiting for the network after this is left to end by itself.
_JOIN_SECONDS = 1.0


class Background:
    """Threads do not survive a fork, and locks may be held across one, so each process makes its own."""

    def __init__(self, transport: Transport, model: str, max_queue_bytes: int, receive: Callable[[Update], None]) -> None:
        """`receive` raises ValueError for an update that it cannot use."""
        self.events = Sender(transport, "events", max_queue_bytes, model)
        self.labels = Sender(transport, "labels", max_queue_bytes, model)
        self.has_update_or_stopped = threading.Event()
        self._transport = transport
        self._model = model
        self._receive = receive
        self._outage_log = WarningLog(model)
        self._unusable_log = WarningLog(model)
        self._stop = threading.Event()
        self._follower = threading.Thread(target=self._follow, name="streamcal-updates", daemon=True)

    def start(self) -> None:
        self._follower.start()

    def flush(self, timeout: float) -> bool:
        deadline = time.monotonic() + timeout
        events_settled = self.events.flush(timeout)
        labels_settled = self.labels.flush(max(0.0, deadline - time.monotonic()))
        return events_settled and labels_settled

    def close(self, timeout: float) -> None:
        self._stop.set()
        self.has_update_or_stopped.set()
        self.flush(timeout)
        unsent = self.events.stop() + self.labels.stop()
        if unsent:
            WarningLog(self._model).warn(f"{unsent} events and labels were not sent before the client was closed.")

        self.events.join(_JOIN_SECONDS)
        self.labels.join(_JOIN_SECONDS)
        if self._follower.is_alive():
            self._follower.join(_JOIN_SECONDS)

    def _follow(self) -> None:
        while not self._stop.is_set():
            try:
                for update in self._transport.read_updates(self._stop, self._outage_log.warn):
                    self._offer(update)
            except (Unavailable, ValueError) as error:
                self._outage_log.warn(f"No update could be read. {error}")
            except Exception as error:
                # The thread must outlive any one failure, or the threshold would stay as it is for ever.
                self._outage_log.warn(f"No update could be read. {error!r}")
            self._stop.wait(self._transport.read_interval)

    def _offer(self, update: Update) -> None:
        try:
            self._receive(update)
            self.has_update_or_stopped.set()
        except ValueError as error:
            self._unusable_log.warn(f"An update is passed over. {error}")
