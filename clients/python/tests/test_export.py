import json
import subprocess

import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import KFold, ShuffleSplit, TimeSeriesSplit, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import LinearSVC
from streamcal import export_reservoir
from support import DEADLINE, program


@pytest.fixture
def table(customers):
    """Its index is not the rows' positions."""
    return tuple(each[:600][::-1] for each in customers)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "models" / "m"


def calibrate(folder):
    """The worker's own reading of the folder, with the reservoir as its events."""
    reservoir = folder / "reservoir.csv"
    settings = ["--settings", folder / "model.json"] if (folder / "model.json").exists() else []
    command = [*program(), "calibrate", "--json", "--reservoir", reservoir, "--events", reservoir, *settings]
    result = subprocess.run(command, capture_output=True, text=True, timeout=DEADLINE)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_the_probabilities_are_scikit_learns_own_held_out_ones_and_the_model_is_left_alone(table, new_pipeline, folder):
    X, y = table
    pipeline = new_pipeline()

    written = pd.read_csv(export_reservoir(pipeline, X, y, folder, cv=KFold(3)))

    expected = cross_val_predict(pipeline, X, y, cv=KFold(3), method="predict_proba")
    np.testing.assert_allclose(written[["p_downgraded", "p_left", "p_stayed"]], expected)
    pd.testing.assert_frame_equal(written[X.columns], X.reset_index(drop=True))
    assert list(written.label) == list(y)
    assert not hasattr(pipeline, "classes_")
    assert [path.name for path in folder.parents[1].rglob("*")] == ["models", "m", "reservoir.csv"]


def test_rows_of_one_group_are_held_out_together(folder):
    customer = np.repeat(np.arange(100), 4)
    y = np.random.default_rng(0).integers(2, size=100)[customer]

    def accuracy(**options):
        written = pd.read_csv(export_reservoir(KNeighborsClassifier(1), customer[:, None], y, folder, **options))
        return np.mean(written.p_1 == written.label)

    assert accuracy() > 0.95
    assert accuracy(groups=customer) < 0.65


@pytest.mark.parametrize("splitter", [TimeSeriesSplit(3), ShuffleSplit(3, test_size=0.4, random_state=0)])
def test_the_reservoir_has_each_row_that_a_split_holds_out_once(splitter, folder):
    X = pd.DataFrame({"position": range(100)})

    written = pd.read_csv(export_reservoir(DummyClassifier(), X, X.position % 2, folder, cv=splitter))

    assert list(written.position) == sorted({row for _, test in splitter.split(X) for row in test})
    np.testing.assert_allclose(written.p_0 + written.p_1, 1)


def test_a_class_of_one_row_keeps_its_row_and_its_column(table, new_pipeline, folder, recwarn):
    X, y = table

    written = pd.read_csv(export_reservoir(new_pipeline(), X, ["died", *y[1:]], folder))

    assert (written.label[0], written.p_died[0], written.p_died.max() > 0) == ("died", 0, True)
    assert not [each for each in recwarn if each.category is UserWarning]
    assert calibrate(folder)["classes"] == ["died", "downgraded", "left", "stayed"]


def test_a_class_that_is_never_held_out_is_named(table, new_pipeline, folder):
    X, y = table
    with pytest.warns(UserWarning, match="No held-out row is of .'died'."):
        assert "p_died" in pd.read_csv(export_reservoir(new_pipeline(), X, ["died", *y[1:]], folder, cv=TimeSeriesSplit(2)))


def test_sample_weights_are_split_with_their_rows(folder):
    y = np.arange(100) % 2

    written = pd.read_csv(export_reservoir(DummyClassifier(), np.zeros((100, 1)), y, folder, fit_params={"sample_weight": 1 + 2 * y}))

    np.testing.assert_allclose(written.p_1, 0.75)


def test_the_worker_reads_awkward_columns_as_the_features_that_they_are(folder):
    generator = np.random.default_rng(0)
    X = pd.DataFrame(
        {
            "label": generator.choice(['say "no", twice', "two\nlines", "größe;1"], 300),
            "Time": generator.integers(12, 60, 300),
            "p_value": generator.random(300),
            "zip": generator.choice(["01234", "1000", "SW1"], 300, p=[0.5, 0.48, 0.02]),
            "tier": pd.Categorical(generator.integers(1, 4, 300)),
            "joined": pd.date_range("2026-01-01", periods=300),
            "email": [f"{row}@example.com" for row in range(300)],
            "tags": [["a"]] * 300,
            "secret": 1,
        }
    )
    y = pd.Series(generator.random(300) < 0.5, dtype="boolean")

    with pytest.warns(UserWarning, match="'joined' .dates or times., 'email' .ids or free text., 'tags' .lists or objects.. List"):
        written = pd.read_csv(export_reservoir(DummyClassifier(), X, y, folder, ignore=["secret"], settings={"segment-by": "tier"}))

    assert list(written.columns[:5]) == ["label", "Time", "p_value", "zip", "tier"] and len(written.columns) == 8
    update = calibrate(folder)
    assert (update["classes"], update["window"]) == (["False", "True"], {"size": 300})
    assert set(update["levels"][0]["segments"]) == {"1", "2", "3"}


def test_a_model_of_free_text_gives_a_reservoir_of_probabilities_alone(folder):
    with pytest.warns(UserWarning, match="free text"):
        export_reservoir(DummyClassifier(), [f"review {row}" for row in range(200)], [0, 1] * 100, folder)

    assert calibrate(folder)["window"]["size"] == 200


def test_settings_are_added_to_those_of_the_folder_and_a_version_obeys_its_models(table, folder):
    export_reservoir(DummyClassifier(), *table, folder, settings={"window": 500, "label-column": "truth"})

    export_reservoir(DummyClassifier(), *table, folder, settings={"label_wait": "7d"})
    version = export_reservoir(DummyClassifier(), *table, folder / "v2")

    assert json.loads((folder / "model.json").read_text()) == {"window": 500, "label-column": "truth", "label-wait": "7d"}
    assert "truth" in pd.read_csv(version)
    assert (folder / "v2").stat().st_mode == folder.parent.stat().st_mode


def test_a_failure_while_writing_leaves_the_old_folder_whole_and_makes_no_new_one(table, folder, monkeypatch):
    before = export_reservoir(DummyClassifier(), *table, folder).read_bytes()

    def run_out_of_space(frame, file, **options):
        file.write("half a")
        raise OSError("No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_csv", run_out_of_space)
    for target in (folder, folder.parent / "other" / "v1"):
        with pytest.raises(OSError, match="No space"):
            export_reservoir(DummyClassifier(), *table, target, settings={"window": 500})

    assert [path.name for path in folder.parent.rglob("*")] == ["m", "reservoir.csv"]
    assert (folder / "reservoir.csv").read_bytes() == before


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"model": LinearSVC()}, "CalibratedClassifierCV"),
        ({"y": [0, 1] * 9 + [None, 1]}, "position 18"),
        ({"y": [0, 1]}, "20 rows"),
        ({"X": pd.DataFrame(np.zeros((20, 2)), columns=["x", "x"])}, "named 'x'"),
        ({"ignore": ["typo"]}, "typo"),
        ({"cv": [(range(20), range(10))]}, "rows that it trains on"),
        ({"folder": "m@v2"}, "A version is a folder inside it"),
        ({"folder": "parquet"}, "one reservoir"),
        ({"folder": "broken"}, "model.json is not a plain JSON object"),
    ],
)
def test_what_cannot_make_a_reservoir_is_refused(changes, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in (tmp_path / "parquet/reservoir.parquet", tmp_path / "broken/model.json"):
        path.parent.mkdir()
        path.write_text("{")

    with pytest.raises((FileExistsError, TypeError, ValueError), match=message):
        export_reservoir(**{"model": LogisticRegression(), "X": np.zeros((20, 1)), "y": [0, 1] * 10, "folder": "m", **changes})
    assert not list(tmp_path.rglob("reservoir.csv"))
