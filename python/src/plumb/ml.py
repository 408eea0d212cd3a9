"""Plumb's surrogate as a stage of a PySpark pipeline."""

from dev.plumb.ml import PlumbRegressionModel, PlumbRegressor

__all__ = ["PlumbRegressionModel", "PlumbRegressor"]
