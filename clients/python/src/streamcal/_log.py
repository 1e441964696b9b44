"""Warnings for the `streamcal` logger."""

import logging
import math
import time

_LOGGER = logging.getLogger("streamcal")
_SECONDS_BETWEEN_WARNINGS = 30
_MAX_LENGTH = 1000


class WarningLog:
    """Logs at most one warning in half a minute, so that an outage does not fill the server's log."""

    def __init__(self, model: str) -> None:
        self._model = model
        self._quiet_until = -math.inf

    def warn(self, message: str) -> None:
        now = time.monotonic()
        if now < self._quiet_until:
            return
        self._quiet_until = now + _SECONDS_BETWEEN_WARNINGS
        one_line = "".join(character if character.isprintable() else " " for character in message[:_MAX_LENGTH])
        _LOGGER.warning("StreamCal, for %s: %s", self._model, one_line)
