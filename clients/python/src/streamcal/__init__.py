"""Prediction sets in a Python model server, from StreamCal's thresholds."""

from ._client import Client
from ._export import export_reservoir
from ._prediction_set import PredictionSet
from ._sender import Counts
from ._update import Finding, Update

__all__ = ["Client", "Counts", "Finding", "PredictionSet", "Update", "export_reservoir"]
