import random

import pytest
from streamcal._scores import draw_from_id
from support import DEADLINE, VECTORS


def test_an_id_gives_the_draw_that_the_worker_gives_it():
    assert [draw_from_id(each["id"]) for each in VECTORS["draws"]] == [each["draw"] for each in VECTORS["draws"]]


@pytest.mark.parametrize("case", VECTORS["cases"], ids=lambda case: case["update"]["model"])
def test_sets_are_the_golden_ones_by_row_by_batch_and_in_any_class_order(case, stand_in, connect):
    stand_in.update = case["update"]
    classes = case["update"]["classes"]
    order = random.Random(1).sample(range(len(classes)), len(classes))
    client = connect(classes=classes, alpha=case["alpha"], keep_top_label=case["keepTopLabel"])
    shuffled = connect(classes=[classes[at] for at in order], alpha=case["alpha"])
    assert client.wait(DEADLINE) and shuffled.wait(DEADLINE)
    rows, ids, segments, sets = ([event[field] for event in case["events"]] for field in ("probabilities", "id", "segment", "set"))

    assert list(map(client.predict, rows, ids, segments)) == sets
    assert client.predict(rows, ids, segments) == sets
    if not case["keepTopLabel"]:
        reordered = shuffled.predict([[row[at] for at in order] for row in rows], ids, segments)
        assert list(map(sorted, reordered)) == list(map(sorted, sets))
