"""Time and memory of `Client.predict` and `Client.log`, at the usual size and at ten times that.

    python clients/python/benchmarks/predict.py

It needs the package installed, and nothing else. A stand-in on loopback serves the update.
"""

import json
import logging
import random
import threading
import time
import tracemalloc
from http.server import BaseHTTPRequestHandler, HTTPServer

import streamcal

SIZES = [(10_000, 10), (100_000, 10), (10_000, 100)]
REPEATS = 3


class StandIn(BaseHTTPRequestHandler):
    """The model's name is its number of classes."""

    def do_GET(self):
        model = self.path.rpartition("/")[2]
        update = {
            "model": model, "sequence": 1, "time": "2026-03-01T12:00:00Z", "status": "ok", "score": "aps", "window": {"size": 1000},
            "classes": list(range(int(model))), "levels": [{"alpha": 0.1, "threshold": 0.9}],
        }
        body = json.dumps(update).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


def probabilities(generator, class_count):
    weights = [generator.expovariate(1) ** 4 for _ in range(class_count)]
    total = sum(weights)
    return [weight / total for weight in weights]


def cpu_seconds(work):
    start = time.thread_time()
    work()
    return time.thread_time() - start


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure(url, row_count, class_count):
    generator = random.Random(0)
    rows = [probabilities(generator, class_count) for _ in range(row_count)]
    features = {f"x{column}": generator.random() for column in range(20)}
    client = streamcal.Client(str(class_count), range(class_count), url=url, max_queue_bytes=1 << 30)
    assert client.wait(30)
    batch = min(cpu_seconds(lambda: client.predict(rows)) for _ in range(REPEATS))
    single = min(cpu_seconds(lambda: [client.predict(row) for row in rows]) for _ in range(REPEATS))
    memory = peak_bytes(lambda: client.predict(rows))
    log = cpu_seconds(lambda: [client.log(features, row) for row in rows])
    client.close(0)
    microseconds = " | ".join(f"{1e6 * seconds / row_count:.1f}" for seconds in (batch, single, log))
    print(f"| {row_count:,} | {class_count} | {microseconds} | {memory / row_count:,.0f} |")


def main():
    # The stand-in takes no events, so the client would warn.
    logging.getLogger("streamcal").setLevel(logging.ERROR)
    server = HTTPServer(("127.0.0.1", 0), StandIn)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print("| Rows | Classes | predict in a batch, µs a row | predict alone, µs | log of 20 features, µs | Batch's peak, bytes a row |")
    print("|---|---|---|---|---|---|")
    for row_count, class_count in SIZES:
        measure(f"http://127.0.0.1:{server.server_port}", row_count, class_count)


if __name__ == "__main__":
    main()
