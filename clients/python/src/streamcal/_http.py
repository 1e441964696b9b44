"""Reaches a worker by its HTTP routes."""

import http.client
import json
import ssl
from collections.abc import Iterator, Sequence
from threading import Event
from typing import Any
from urllib.parse import urlsplit

from ._transport import Delivery, Kind, Unavailable, Warn, Write
from ._update import Update

# A worker answers 503 when Kafka has not taken a post within 10 s.
_TIMEOUT_SECONDS = 15
_MAX_ANSWER_BYTES = 16 << 20

# 404 is among them because a worker takes a few seconds to notice a new folder. 500 is not: the batch itself may be its cause.
_TEMPORARY_REFUSALS = (404, 408, 429, 502, 503, 504)


class HttpTransport:
    """Uses no proxy and follows no redirect, so the token goes only to the address that was given."""

    def __init__(self, url: str, model: str, token: str | None, poll_interval: float) -> None:
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise ValueError("url must be a worker's address, such as http://127.0.0.1:8080. For Kafka, give brokers.")
        if parts.username is not None:
            raise ValueError("url must not hold a password. Give it as token.")
        if token and not (token.isascii() and token.isprintable()):
            raise ValueError("token must be printable ASCII.")

        self._tls = ssl.create_default_context() if parts.scheme == "https" else None
        self._host = parts.hostname
        self._port = parts.port or (443 if self._tls else 80)
        self._models_path = parts.path.rstrip("/") + "/v1/models/"
        self._model = model
        self.read_interval = poll_interval
        self._write_headers = {"Content-Type": "application/json"}
        if token:
            self._write_headers["Authorization"] = f"Bearer {token}"

    def read_updates(self, stop: Event, warn: Warn) -> Iterator[Update]:
        status, body = self._request("GET", self._model, None, {})
        if status != 200:
            raise Unavailable(_describe(status, body))
        yield Update.from_json(body)

    def open_writer(self, kind: Kind, stop: Event, warn: Warn) -> Write:
        # A label goes to the model as a whole, since its event may have been served by another version.
        model = self._model if kind == "events" else self._model.partition("@")[0]
        return lambda messages: self._post(f"{model}/{kind}", messages)

    def _post(self, route: str, messages: Sequence[bytes]) -> Delivery:
        status, body = self._request("POST", route, b"[" + b",".join(messages) + b"]", self._write_headers)
        if status in _TEMPORARY_REFUSALS:
            raise Unavailable(_describe(status, body))

        try:
            answer = json.loads(body)
            reasons = [str(error["reason"]) for error in answer["errors"]]
            return Delivery(int(answer["accepted"]), int(answer["rejected"]), reasons[0] if reasons else None)
        except (KeyError, TypeError, ValueError):
            return Delivery(reason=_describe(status, body))

    def _request(self, method: str, route: str, body: bytes | None, headers: dict[str, str]) -> tuple[int, bytes]:
        connection = self._connect()
        try:
            connection.request(method, self._models_path + route, body, headers)
            response = connection.getresponse()
            return response.status, response.read(_MAX_ANSWER_BYTES)
        except (OSError, http.client.HTTPException) as error:
            raise Unavailable(f"No worker answers at {self._host}:{self._port}: {error}.") from error
        finally:
            connection.close()

    def _connect(self) -> http.client.HTTPConnection:
        if self._tls is None:
            return http.client.HTTPConnection(self._host, self._port, timeout=_TIMEOUT_SECONDS)
        return http.client.HTTPSConnection(self._host, self._port, timeout=_TIMEOUT_SECONDS, context=self._tls)


def _describe(status: int, body: bytes) -> str:
    try:
        reason: Any = json.loads(body)["error"]
    except (KeyError, TypeError, ValueError):
        reason = "That is not a worker's answer. Check url."
    return f"HTTP {status}: {reason}"
