"""Writes a model's folder so that a running worker never reads part of it."""

import json
import os
import re
import shutil
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TextIO

_RESERVOIR = "reservoir.csv"
_SETTINGS = "model.json"
_FOLDER_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]*")
_RESERVOIR_NAME = re.compile(r"reservoir\.(csv|tsv|jsonl|ndjson|parquet)(\.gz)?", re.IGNORECASE)

Writer = Callable[[TextIO], object]


class ModelFolder:
    """The folder of a model or of a version, which need not exist yet."""

    def __init__(self, path: Path, settings: Mapping[str, Any]) -> None:
        self._path = Path(os.path.abspath(path))
        if not _FOLDER_NAME.fullmatch(self._path.name):
            raise ValueError(f"{path}: a model's name has letters, digits, dots, dashes and underscores. A version is a folder inside it.")

        files = os.listdir(self._path) if self._path.exists() else []
        others = [name for name in files if _RESERVOIR_NAME.fullmatch(name) and name != _RESERVOIR]
        if others:
            raise FileExistsError(f"{path} has {others[0]}, and a model has one reservoir. Remove it, or export to another folder.")

        # The round trip refuses a value that JSON cannot hold, and turns tuples into the lists that a file gives.
        self._given = json.loads(json.dumps({key.replace("_", "-"): value for key, value in settings.items()}, allow_nan=False))
        self._stored = _read_settings(self._path)

        # A version inherits its model's settings.
        self.settings: Mapping[str, Any] = {**_read_settings(self._path.parent), **self._stored, **self._given}

    def write(self, write_reservoir: Writer, needed_settings: Mapping[str, Any]) -> Path:
        """A new folder appears whole. In one that exists each file is replaced whole, and all else stays."""
        settings = {**self._stored, **self._given, **needed_settings}
        files: dict[str, Writer] = {}
        if settings != self._stored:
            files[_SETTINGS] = lambda file: file.write(json.dumps(settings, indent=2) + "\n")
        files[_RESERVOIR] = write_reservoir

        # A rename works only within a file system. Workers pass over folders whose names start with a dot.
        nearest = next(folder for folder in (self._path, *self._path.parents) if folder.exists())
        staging = nearest / f".streamcal-{uuid.uuid4().hex}"
        staging.mkdir()
        try:
            for name, write in files.items():
                _write_to_disk(staging / name, write)
            if self._path.exists():
                for name in files:
                    os.replace(staging / name, self._path / name)
            else:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                staging.rename(self._path)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        return self._path / _RESERVOIR


def _read_settings(folder: Path) -> dict[str, Any]:
    path = folder / _SETTINGS
    if not path.is_file():
        return {}
    try:
        return dict(json.loads(path.read_text(encoding="utf-8-sig")))
    except (TypeError, ValueError) as error:
        raise ValueError(f"{path} is not a plain JSON object: {error}. Correct it, and remove any comments.") from error


def _write_to_disk(path: Path, write: Writer) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        write(file)
        file.flush()
        os.fsync(file.fileno())
