from contextlib import ExitStack, closing

import pandas as pd
import pytest
import streamcal
from sklearn.compose import make_column_selector, make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from support import CLASSES, ROOT, StandIn


@pytest.fixture(autouse=True)
def no_token(monkeypatch):
    monkeypatch.delenv("STREAMCAL_TOKEN", raising=False)


@pytest.fixture
def stand_in():
    with closing(StandIn()) as server:
        yield server


@pytest.fixture
def connect(stand_in):
    """Makes clients of the stand-in, and closes them after the test."""
    with ExitStack() as stack:

        def make(model="m", classes=CLASSES, **options):
            client = streamcal.Client(model, classes, **{"url": stand_in.url, "poll_interval": 0.01, **options})
            stack.callback(client.close, 0)
            return client

        yield make


@pytest.fixture(scope="session")
def customers():
    """Features with text and gaps, and their classes."""
    table = pd.read_csv(ROOT / "samples/customers/customers.csv")
    return table.drop(columns=["outcome", "account"]), table["outcome"]


@pytest.fixture(scope="session")
def new_pipeline():
    return lambda: make_pipeline(
        make_column_transformer(
            (OneHotEncoder(handle_unknown="ignore"), ["plan", "region"]),
            (make_pipeline(SimpleImputer(), StandardScaler()), make_column_selector(dtype_include="number")),
        ),
        LogisticRegression(),
    )
