import enum
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
import streamcal
from support import CLASSES, DEADLINE, ROOT, update

ROW = [0.6, 0.3, 0.1]


def ago(**span):
    return (datetime.now(timezone.utc) - timedelta(**span)).isoformat()


def test_before_the_first_update_a_set_holds_every_label_and_the_log_says_why(stand_in, connect, caplog):
    client = connect()
    stand_in.serve(None)

    labels = client.predict([0.1, 0.7, 0.2])

    assert (labels, labels.status, labels.update, labels.age, labels.findings) == (["b", "c", "a"], "waiting", None, None, ())
    assert not client.wait(0)
    assert caplog.messages == ["StreamCal, for m: No update could be read. HTTP 404: There is no update yet."]


def test_predict_and_log_do_not_wait_for_a_worker_that_hangs(stand_in, connect):
    stand_in.is_answering.clear()
    client = connect()

    assert client.log([1], ROW) and client.predict(ROW) == CLASSES
    assert (stand_in.reads, client.counts) == (0, streamcal.Counts(queued=1))
    stand_in.is_answering.set()


class Outcome(enum.Enum):
    STAYED = "stayed"
    LEFT = "left"


@pytest.mark.parametrize(
    "classes, names, expected",
    [
        (np.array([0, 1]), ["1", "0"], 1),
        (np.array([0.0, 1.0]), ["0", "1"], 1.0),
        (np.array([False, True]), ["false", "true"], True),
        (list(Outcome), ["stayed", "left"], Outcome.LEFT),
        (["1", "01"], ["01", "1"], "01"),
    ],
)
def test_a_set_holds_the_callers_own_classes(classes, names, expected, stand_in, connect):
    stand_in.update = update(classes=names)
    client = connect(classes=classes)
    assert client.wait(DEADLINE)

    assert [(label, type(label)) for label in client.predict([0.2, 0.8])] == [(expected, type(expected))]


def test_rows_and_batches_come_in_any_container(stand_in, connect):
    stand_in.update = update()
    client = connect()
    assert client.wait(DEADLINE)
    batch = [ROW, ROW[::-1]]

    for row in (tuple(ROW), np.array(ROW), np.array(ROW, np.float16), pd.Series(ROW), list(np.array(ROW))):
        assert client.predict(row) == ["a"]
    for rows in (batch, np.array(batch), pd.DataFrame(batch), list(np.array(batch))):
        assert client.predict(rows, id=np.array([7, 8])) == [["a"], ["c"]]
    assert client.predict(pd.DataFrame(batch, columns=["c", "b", "a"])) == [["c"], ["a"]]
    assert client.predict(pd.Series(ROW, ["b", "c", "a"])) == ["b"]
    assert client.predict(np.empty((0, 3))) == []
    assert json.dumps(client.predict(ROW)) == '["a"]'
    assert pickle.loads(pickle.dumps(client.predict(ROW))).update.sequence == 1


@pytest.mark.parametrize(
    "probabilities, options, message",
    [
        ([2.0, -1, 0], {}, "softmax"),
        ([float("nan"), 0.5, 0.5], {}, "sum to 1"),
        ([0.5, 0.5], {}, "2 probabilities for 3 classes"),
        ([ROW, [0.2, 0.2, 0.2]], {}, "Row 1"),
        (CLASSES, {}, "predict_proba"),
        ([[ROW]], {}, "not a list of numbers"),
        (0.7, {}, "not float"),
        ({"a": 1}, {}, "not dict"),
        ([ROW, ROW], {"id": "e1"}, "list of 2 ids"),
        ([ROW, ROW], {"segment": ["x"]}, "1 segments for 2 rows"),
    ],
)
def test_bad_input_is_refused_even_before_the_first_update(probabilities, options, message, connect):
    with pytest.raises(ValueError, match=message):
        connect().predict(probabilities, **options)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"model": "../status"}, "no model's name"),
        ({"model": "m@v1", "version": "v2"}, "no model's name"),
        ({"classes": ["a", "a"]}, "each once"),
        ({"classes": "abc"}, "at least two"),
        ({"alpha": 90}, "use 0.1"),
        ({"poll_interval": 0}, "above 0"),
        ({"url": None}, "either url"),
        ({"brokers": "127.0.0.1:1"}, "either url"),
        ({"url": "127.0.0.1:1"}, "such as http"),
        ({"url": "http://me:secret@127.0.0.1:1"}, "as token"),
        ({"token": "secret\nmore"}, "printable"),
        ({"url": None, "brokers": "127.0.0.1:1", "kafka": {"no.such": "secret"}}, "no.such"),
    ],
)
def test_bad_options_are_refused_without_showing_a_secret(options, message, connect):
    with pytest.raises(ValueError, match=message) as refusal:
        connect(**options)
    assert "secret" not in str(refusal.value)


def test_without_an_id_the_draw_is_uniform_and_leaves_the_callers_generator_alone(stand_in, connect):
    stand_in.update = update(threshold=0.3, score="aps")
    client = connect()
    assert client.wait(DEADLINE)
    state = random.getstate()

    # The top label is inside when draw * 0.6 <= 0.3. The margin is nine standard errors.
    assert np.mean([len(labels) for labels in client.predict([ROW] * 20_000)]) == pytest.approx(0.5, abs=0.032)
    assert random.getstate() == state


def test_a_numeric_segment_is_found_however_pandas_holds_it(stand_in, connect):
    stand_in.update = update()
    stand_in.update["levels"][0]["segments"] = {"3": {"events": 100, "coverage": 0.9, "threshold": 0.7}}
    client = connect()
    assert client.wait(DEADLINE)

    assert client.predict([ROW] * 3, segment=pd.Series([3, None, 4])) == [["a", "b"], ["a"], ["a"]]
    assert client.predict([ROW] * 2, segment=np.int64(3)) == [["a", "b"]] * 2


@pytest.mark.parametrize(
    "fields, status, age",
    [
        ({"newestEvent": ago(minutes=5), "status": "drifted"}, "drifted", 300),
        ({"newestEvent": ago(days=3)}, "stale", 3 * 86400),
        ({"newestEvent": ago(days=-1)}, "ok", 0),
        ({"window": {"size": 0}, "time": ago(days=1)}, "waiting", 86400),
        ({"window": {"size": 0}, "status": "degraded"}, "degraded", 0),
    ],
)
def test_age_and_status_go_by_the_newest_event_and_not_by_the_solve(fields, status, age, stand_in, connect):
    stand_in.update = update(findings=[{"code": "drift", "message": "It moved."}], **fields)
    client = connect(stale_after=7200)
    assert client.wait(DEADLINE)

    labels = client.predict(ROW)

    assert (labels, labels.status, labels.findings) == (["a"], status, (streamcal.Finding("drift", "It moved."),))
    assert age <= labels.age < age + 3600


@pytest.mark.parametrize(
    "later",
    [
        update(5, 1),
        update(4, 1),
        update(6, 1, classes=["a", "b", "z"]),
        update(6, 1, score="unheard-of"),
        update(6, 1, schemaVersion=2),
        update(6, 1, levels=[]),
        update(6, 1, levels=[{"alpha": 0.2, "threshold": 1}]),
        ["no update"],
        None,
    ],
)
def test_an_update_that_is_old_unusable_or_absent_changes_nothing(later, stand_in, connect):
    client = connect(alpha=0.1)
    stand_in.serve(update(5, 0.5))

    stand_in.serve(later)

    assert client.predict(ROW) == ["a"]


def test_a_version_waits_for_its_own_update_and_never_takes_its_models(stand_in, connect):
    client = connect(version="v2")
    stand_in.serve(update(5000))
    assert not client.wait(0)

    stand_in.serve(update(1, model="m@v2"))
    stand_in.serve(update(5001))

    assert client.update.model == "m@v2"


def test_a_rebuilt_deployment_is_followed_though_its_sequence_starts_again(stand_in, connect):
    client = connect()
    stand_in.serve(update(5000, 0.5))

    stand_in.serve(update(1, 0.7, epoch=2))

    assert client.predict(ROW) == ["a", "b"]


def test_each_batch_agrees_with_one_update_while_updates_pour_in(stand_in, connect):
    client = connect(poll_interval=0.001)
    stand_in.serve(update(1, 1))

    def check(_):
        seen = set()
        while len(seen) < 5:
            sequence = client.update.sequence + 1
            stand_in.update = update(sequence, sequence % 2)
            sets = client.predict([ROW] * 50)
            assert {len(labels) for labels in sets} == {sets[0].update.sequence % 2 * 3}
            seen.add(sets[0].update.sequence)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(check, range(3)))


def test_the_released_format_of_an_update_opens():
    stored = streamcal.Update.from_json((ROOT / "tests/data/formats/update-v1.json").read_bytes())

    assert (stored.model, stored.sequence, stored.epoch, stored.status, stored.findings) == ("iris", 42, 0, "drifted", ())
    assert stored.levels[1].class_thresholds == (0.2, 0.95, None)


def test_a_damaged_update_is_read_or_refused_with_one_kind_of_error():
    generator = random.Random(1)
    valid = (ROOT / "tests/data/formats/update-v1.json").read_bytes()
    tokens = [b"", b"null", b"[]", b"{}", b'"x"', b"1e999", b"NaN", b"true", b"\xff", b"[" * 5000]
    refused = 0
    for _ in range(2000):
        lines = valid.split(b"\n")
        at = generator.randrange(len(lines))
        lines[at] = lines[at].rpartition(b": ")[0] + b": " + generator.choice(tokens) + b","
        try:
            streamcal.Update.from_json(b"\n".join(lines))
        except ValueError:
            refused += 1
    assert 0 < refused < 2000
