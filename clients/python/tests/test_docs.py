"""Runs the Python of the docs as it stands, against a real worker. Only the worker's port is changed."""

import contextlib
import io
import re
import subprocess

import pytest
import streamcal
from support import ROOT, Worker, eventually

ADDRESS = "http://127.0.0.1:8080"
FIRST_PAGE = "docs/tabular-pipeline.md"


def blocks(page):
    """The language and text of each block of code."""
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", (ROOT / page).read_text())


class Reader:
    """Someone who types in a page's Python, with a worker running from the first block that needs one."""

    def __init__(self, folder, stack):
        self.names = {}
        self.worker = None
        self._folder = folder
        self._stack = stack
        self._printed = ""
        stack.callback(self._close_clients)

    def read(self, page):
        """Every other page goes on from the pipeline and the export of the first. A block of text is what the one before it prints."""
        start = [] if page == FIRST_PAGE else [block for block in blocks(FIRST_PAGE) if block[0] == "python"][:2]
        for language, text in start + blocks(page):
            if language == "python":
                self._run(text, page)
            elif language == "text" and self._printed:
                assert self._printed == text
                self._printed = ""
            elif language == "sh" and text.startswith("rm -r models/"):
                subprocess.run(text, shell=True, check=True, cwd=self._folder)

    def _run(self, code, page):
        if ADDRESS in code:
            self.worker = self.worker or self._stack.enter_context(contextlib.closing(Worker(self._folder, "--models", "models")))
            code = code.replace(ADDRESS, self.worker.url)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, page, "exec"), self.names)
        self._printed = printed.getvalue()

    def _close_clients(self):
        for value in self.names.values():
            if isinstance(value, streamcal.Client):
                value.close(0)


@pytest.fixture
def reader(tmp_path, monkeypatch):
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    monkeypatch.chdir(tmp_path)
    with contextlib.ExitStack() as stack:
        yield Reader(tmp_path, stack)


def delivered(client):
    """How many messages the client sent, all of which the worker must have taken."""
    assert client.flush() and (client.counts.rejected, client.counts.dropped) == (0, 0)
    return client.counts.sent


def test_the_tabular_pipeline_gives_sets_that_cover_and_a_threshold_that_follows_the_traffic(reader):
    reader.read(FIRST_PAGE)

    assert reader.names["coverage"] == pytest.approx(0.9, abs=0.025)
    assert delivered(reader.names["client"]) == 2001
    eventually(lambda: reader.names["client"].update.window_size == 1000)


def test_imbalanced_classes_are_covered_with_per_class_and_named_without(reader):
    reader.read("docs/imbalanced-classes.md")

    assert reader.names["flagged"][reader.names["account_live"] == "fraud"].mean() > 0.8
    with streamcal.Client("fraud-plain", ["fraud", "genuine"], url=reader.worker.url) as client:
        client.log(reader.names["X_live"], reader.names["detector"].predict_proba(reader.names["X_live"]))
        eventually(lambda: "class-undercovered" in [finding.code for finding in client.predict([0.5, 0.5]).findings])


def test_a_canary_is_served_and_rolled_back_and_a_retrained_model_takes_the_folder(reader):
    reader.read("docs/retraining.md")
    stable, canary = reader.names["stable"], reader.names["canary"]

    assert canary.update.model == "churn@v2" and (delivered(stable), delivered(canary)) == (1600, 400)
    eventually(lambda: [model["name"] for model in reader.worker.get("/v1/status")["models"]] == ["churn"])
    eventually(lambda: stable.update.raw["reservoir"] == canary.update.raw["reservoir"])


def test_the_reference_sends_an_event_and_its_label(reader):
    reader.read("docs/python.md")

    assert reader.names["labels"].update is not None and delivered(reader.names["client"]) == 2


def test_late_labels_are_taken(reader):
    reader.read("docs/late-labels.md")

    assert delivered(reader.names["client"]) >= 2


def test_the_readme_gives_a_set(reader):
    reader.read("README.md")

    assert reader.names["client"].update is not None and delivered(reader.names["client"]) >= 1
