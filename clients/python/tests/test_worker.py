"""Against a real worker, over HTTP and over Kafka."""

import os
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest
import streamcal
from support import DEADLINE, Worker, eventually

TOKEN = "0123abcd"
TRANSPORTS = ["url", "brokers"]
SETTINGS = {"window": 2000, "interval": "1s", "label-wait": "1h"}
SCORES = {
    "aps": {},
    "lac": {"score": "lac", "per-class": True},
    "raps": {"score": "raps", "segment-by": "plan", "per-segment": True},
    "saps": {"score": "saps", "alpha": [0.1, 0.2]},
}

FORKING_SERVER = """
import os, signal, sys, time
import streamcal

model, transport, address, *classes = sys.argv[1:]
client = streamcal.Client(model, classes, poll_interval=0.1, **{transport: address})
event = ({"plan": "plus", "region": "east", "tenure": 3, "spend": 40, "support_calls": 1}, [0.2, 0.3, 0.5])
assert all(client.log(*event, id=f"before-{index}") for index in range(100)) and client.flush(100) and client.wait(100)
first = client.update.sequence
client.log(*event, id="queued-at-the-fork")

def serve(name):
    assert client.predict(event[1]).update is not None and client.counts == streamcal.Counts()
    for index in range(100):
        client.log(*event, id=f"{name}-{index}")
    while client.update.sequence == first:
        time.sleep(0.05)
    client.log(*event, id=f"{name}-sent-at-exit")

children = []
for name in ("one", "two", "idle"):
    children.append(os.fork())
    if children[-1] == 0:
        signal.alarm(100)
        sys.exit(None if name == "idle" else serve(name))
assert [os.waitpid(child, 0)[1] for child in children] == [0, 0, 0]
"""


@pytest.fixture(scope="module")
def trained(customers, new_pipeline):
    X, y = customers
    return new_pipeline().fit(X[:2000], y[:2000])


@pytest.fixture(scope="module")
def worker(tmp_path_factory, customers, trained):
    X, y = customers
    folder = tmp_path_factory.mktemp("worker")
    models = SCORES | {name.format(transport): {} for name in ("forks-{}", "labels-{}", "labels-{}/v2") for transport in TRANSPORTS}
    for name, settings in models.items():
        streamcal.export_reservoir(trained, X[2000:4000], y[2000:4000], folder / "models" / name, cv="prefit", settings=SETTINGS | settings)
    with closing(Worker(folder, "--models", "models", token=TOKEN)) as started:
        yield started


def open_client(worker, trained, model, transport, **options):
    return streamcal.Client(model, trained.classes_, **{transport: getattr(worker, transport), "token": TOKEN, **options})


@pytest.mark.parametrize("score, transport", zip(SCORES, TRANSPORTS * 2))
def test_sets_cover_and_are_those_that_the_worker_itself_gives(score, transport, worker, trained, customers):
    X, y = (each[4000:] for each in customers)
    probabilities = trained.predict_proba(X)
    with open_client(worker, trained, score, transport) as client:
        assert client.wait(DEADLINE) and client.predict(probabilities[0]).status == "waiting"
        assert client.log(X, probabilities, id=X.index)
        eventually(lambda: client.update.window_size == 2000)
        sets = client.predict(probabilities, id=X.index, segment=X.plan)

    events = [{"id": str(id), "probabilities": row, "segment": plan} for id, row, plan in zip(X.index, probabilities.tolist(), X.plan)]
    assert sets == worker.post(f"/v1/models/{score}/sets", events)["sets"]
    assert np.mean([label in labels for label, labels in zip(y, sets)]) == pytest.approx(0.9, abs=0.03)
    assert client.counts == streamcal.Counts(sent=2000)
    assert sets[0].status == "ok" and sets[0].update.newest_event is not None


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_late_labels_reach_the_version_that_served_their_events(transport, worker, trained, customers):
    X, y = (each[4000:4300] for each in customers)
    model = f"labels-{transport}"
    with open_client(worker, trained, model, transport, version="v2") as client, open_client(worker, trained, model, transport) as other:
        assert client.wait(DEADLINE)
        client.log(X, trained.predict_proba(X), id=X.index)
        eventually(lambda: client.update.window_size == 300)

        other.label(X.index[:200], y[:200])
        client.label("never-logged", "left", set=["stayed"])

        eventually(lambda: client.update.raw["levels"][0].get("measured", {}).get("labels") == 201)
        assert other.wait(DEADLINE) and other.update.window_size == 0


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_forked_children_follow_updates_and_send_their_own_events(transport, worker, trained):
    model = f"forks-{transport}"
    command = [sys.executable, "-c", FORKING_SERVER, model, transport, getattr(worker, transport), *trained.classes_]

    subprocess.run(command, env={**os.environ, "STREAMCAL_TOKEN": TOKEN}, check=True, timeout=DEADLINE)

    eventually(lambda: worker.get(f"/v1/models/{model}")["window"]["size"] == 303)


def test_a_rejected_event_and_a_wrong_token_are_counted_and_logged_with_the_workers_reason(worker, trained, caplog):
    with open_client(worker, trained, "labels-url", "url") as client:
        client.log([1, 2], [0.2, 0.3, 0.5])
        assert client.flush(DEADLINE)
    with open_client(worker, trained, "labels-url", "url", token="wrong") as stranger:
        stranger.log([1, 2], [0.2, 0.3, 0.5])
        assert stranger.flush(DEADLINE)

    assert (client.counts, stranger.counts) == (streamcal.Counts(rejected=1), streamcal.Counts(dropped=1))
    assert "features" in caplog.text and "HTTP 401" in caplog.text
