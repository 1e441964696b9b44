import datetime
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from streamcal import Counts
from support import DEADLINE, eventually

ROW = [0.5, 0.25, 0.25]


def test_features_of_every_kind_become_plain_json(stand_in, connect):
    client = connect()
    frame = pd.DataFrame({"plan": ["basic", None], "calls": pd.array([2, None], "Int64"), "spend": [np.nan, 1.5], 7: [True, False]})
    first = {"plan": "basic", "calls": 2, "spend": None, "7": True}
    second = {"plan": None, "calls": None, "spend": 1.5, "7": False}

    client.log(frame, [ROW, ROW], id=frame.index)
    client.log(frame.iloc[1], ROW)
    client.log(frame.iloc[1], [ROW], id=7.0)
    client.log(frame[:1], ROW)
    client.log(np.array([[1, np.nan], [np.inf, 2]]), np.array([ROW, ROW]))
    client.log({"emb": np.array([0.5, 1], np.float32), "day": datetime.date(2026, 3, 1), "n": np.int8(3)}, ROW, id="e1")
    client.log(None, ROW)

    assert client.flush(DEADLINE)
    assert [(event["id"], event["features"]) for event in stand_in.messages()] == [
        ("0", first),
        ("1", second),
        (None, second),
        ("7", second),
        (None, first),
        (None, [1, None]),
        (None, ["inf", 2]),
        ("e1", {"emb": [0.5, 1], "day": "2026-03-01", "n": 3}),
        (None, {}),
    ]
    assert all(event["probabilities"] == {"a": 0.5, "b": 0.25, "c": 0.25} for event in stand_in.messages())


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda client: client.log([[1], [2], [3]], [ROW, ROW]), "features for 3 rows and probabilities for 2"),
        (lambda client: client.log("text", ROW), "each row's features"),
        (lambda client: client.log([[1], [2]], [ROW, [9, 9, 9]]), "Row 1"),
        (lambda client: client.label(["e1", "e2"], ["a", "z"]), "'z' is none of the classes"),
        (lambda client: client.label(["e1", "e2"], ["a"]), "as many labels"),
        (lambda client: client.label(None, "a"), "needs the id"),
        (lambda client: client.label("e1", "a", set="a"), "list of the labels"),
    ],
)
def test_a_mistake_is_raised_at_once_and_queues_nothing(call, message, connect):
    client = connect()
    with pytest.raises(ValueError, match=message):
        call(client)
    assert client.counts == Counts()


def test_events_and_served_sets_name_the_version_and_a_bare_label_does_not(stand_in, connect):
    client = connect(version="v2", url=stand_in.url + "/behind/a/proxy/")

    client.log([1], ROW, id="e1")
    client.label("e1", "b")
    client.label(np.array([7.0, 8.0]), pd.Series(["a", "c"]), set=[["a", "b"], []])
    client.close(DEADLINE)

    assert {path for path, _, _ in stand_in.posts} == {"/behind/a/proxy/v1/models/m@v2/events", "/behind/a/proxy/v1/models/m/labels"}
    assert [(event["model"], event["version"]) for event in stand_in.messages()] == [("m", "v2")]
    assert stand_in.messages("labels") == [
        {"model": "m", "id": "e1", "label": "b"},
        {"model": "m", "version": "v2", "id": "7", "label": "a", "set": ["a", "b"]},
        {"model": "m", "version": "v2", "id": "8", "label": "c", "set": []},
    ]


def test_many_threads_lose_nothing_and_batches_keep_within_a_workers_limits(stand_in, connect):
    client = connect()

    def log(thread):
        return all(client.log({"text": "x" * 400 * (thread == 0)}, ROW, id=f"{thread}-{index}") for index in range(3000))

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(log, range(4)))
    client.close(DEADLINE)

    assert client.counts == Counts(sent=12_000)
    assert len({event["id"] for event in stand_in.messages()}) == len(stand_in.messages()) == 12_000
    assert all(len(batch) <= 10_000 and int(headers["Content-Length"]) <= 1 << 20 for _, headers, batch in stand_in.posts)


@pytest.mark.parametrize("status", [404, 503])
def test_an_outage_fills_the_queue_to_its_bound_and_the_queue_is_sent_afterwards(status, stand_in, connect, caplog):
    stand_in.refusals["events"] = status
    client = connect(max_queue_bytes=10_500)

    queued = [client.log({"text": "x" * 900}, ROW, id=index) for index in range(25)]
    eventually(lambda: f"The events wait in the queue. HTTP {status}: Refused. A second line." in caplog.text)

    assert queued == [True] * 10 + [False] * 15
    assert not client.flush(0)
    assert caplog.text.count("The queue is full") == 1
    stand_in.refusals.clear()
    assert client.flush(DEADLINE)
    assert [event["id"] for event in stand_in.messages()] == [str(index) for index in range(10)]
    assert client.log({"text": "x" * 900}, ROW) and client.flush(DEADLINE)
    assert client.counts == Counts(sent=11, dropped=15)


def test_labels_that_cannot_be_sent_do_not_hold_up_events_and_count_as_dropped_at_the_end(stand_in, connect, caplog):
    stand_in.refusals["labels"] = 404
    client = connect()
    client.label("e1", "a")
    client.log([1], ROW)
    eventually(lambda: client.counts == Counts(sent=1, queued=1))

    client.close(0)

    assert not client.log([1], ROW)
    assert client.counts == Counts(sent=1, dropped=2)
    assert "1 events and labels were not sent" in caplog.text


def test_a_batch_that_fails_the_worker_does_not_hold_up_those_behind_it(stand_in, connect):
    stand_in.refusals["events"] = 500
    client = connect()

    assert client.log([1], ROW) and client.flush(DEADLINE)

    assert client.counts == Counts(dropped=1)


def test_one_event_past_the_limit_is_dropped_alone(connect, caplog):
    client = connect()

    assert not client.log([{"text": "x" * 1_000_000}, {"text": "x"}], [ROW, ROW])

    assert client.flush(DEADLINE) and client.counts == Counts(sent=1, dropped=1)
    assert "past the limit" in caplog.text


def test_the_token_may_come_from_the_environment(stand_in, connect, monkeypatch):
    monkeypatch.setenv("STREAMCAL_TOKEN", "0123abcd\n")
    with connect() as client:
        client.log([1], ROW)
        assert client.flush(DEADLINE)

    assert stand_in.posts[0][1]["Authorization"] == "Bearer 0123abcd"
