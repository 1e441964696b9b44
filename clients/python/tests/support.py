"""What several test files share: a real worker, a stand-in that can be made to fail, and updates."""

import json
import os
import socket
import subprocess
import threading
import time
import urllib.error
import urllib.request
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
VECTORS = json.loads((ROOT / "tests/data/sets/vectors.json").read_text())
CLASSES = ["a", "b", "c"]

# Only there to end a test that has failed.
DEADLINE = 120


def eventually(condition):
    """The condition's first true value."""
    deadline = time.monotonic() + DEADLINE
    while not (value := condition()):
        assert time.monotonic() < deadline, "The condition never came true."
        time.sleep(0.05)
    return value


def update(sequence=1, threshold=0.5, **fields):
    """An update of the model m, with the score lac."""
    template = VECTORS["cases"][0]["update"]
    levels = [{**template["levels"][0], "threshold": threshold}]
    now = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    return {**template, "model": "m", "classes": CLASSES, "sequence": sequence, "levels": levels, "time": now, **fields}


def program():
    """The command that starts the product."""
    dll = os.environ.get("STREAMCAL_DLL", ROOT / "artifacts/bin/Worker/release/streamcal.dll")
    if not Path(dll).is_file():
        pytest.fail("Build the worker with 'dotnet build -c Release', or set STREAMCAL_DLL to its streamcal.dll.")
    return ["dotnet", str(dll)]


class Worker:
    """`streamcal serve` in a folder, with its embedded broker, on a free port."""

    def __init__(self, folder, *flags, token=None):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.url = f"http://127.0.0.1:{free.getsockname()[1]}"
        self._log = Path(folder) / "worker.log"
        environment = {**os.environ, **({"STREAMCAL_TOKEN": token} if token else {})}
        with self._log.open("w") as log:
            command = [*program(), "serve", "--urls", self.url, *flags]
            self._process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=subprocess.STDOUT)
        try:
            self.brokers = eventually(self._ready_status)["brokers"]
        except BaseException:
            self.close()
            raise

    def get(self, route):
        """The route's JSON, or None if it answers with an error."""
        try:
            return self._request(route, None)
        except (urllib.error.URLError, ConnectionError):
            return None

    def post(self, route, body):
        return self._request(route, json.dumps(body).encode())

    def close(self):
        self._process.kill()
        self._process.wait()

    def _request(self, route, body):
        request = urllib.request.Request(self.url + route, body, {"Content-Type": "application/json"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=DEADLINE) as answer:
            return json.load(answer)

    def _ready_status(self):
        assert self._process.poll() is None, self._log.read_text()
        status = self.get("/v1/status")
        return status if status and status["ready"] else None


class StandIn:
    """Answers a worker's routes as a test tells it to, and records the requests."""

    def __init__(self):
        self.update = None
        self.refusals = {}
        self.reads = 0
        self.posts = []
        self.is_answering = threading.Event()
        self.is_answering.set()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def messages(self, kind="events"):
        return [message for path, _, batch in self.posts if path.endswith(kind) for message in batch]

    def serve(self, update):
        """Returns once the client has read this update and come back for another."""
        self.update = update
        goal = self.reads + 3
        eventually(lambda: self.reads >= goal)

    def close(self):
        self.is_answering.set()
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        stand_in = self.server.stand_in
        stand_in.is_answering.wait()
        stand_in.reads += 1
        if stand_in.update is None:
            self._answer(404, {"error": "There is no update yet."})
        else:
            self._answer(200, stand_in.update)

    def do_POST(self):
        stand_in = self.server.stand_in
        batch = json.loads(self.rfile.read(int(self.headers["Content-Length"])), parse_constant=pytest.fail)
        stand_in.is_answering.wait()
        refusal = stand_in.refusals.get(self.path.rpartition("/")[2])
        if refusal:
            self._answer(refusal, {"error": "Refused.\nA second line."})
        else:
            stand_in.posts.append((self.path, self.headers, batch))
            self._answer(202, {"accepted": len(batch), "rejected": 0, "errors": []})

    def log_message(self, *arguments):
        pass

    def _answer(self, status, body):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())
