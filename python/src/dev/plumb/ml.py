"""The classes of plumb.ml. PySpark finds a saved stage by the name of its Java class, so they must live here."""

from __future__ import annotations

from typing import Any

from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.param.shared import HasFeaturesCol, HasLabelCol, HasPredictionCol, HasSeed
from pyspark.ml.util import JavaMLReader, JavaMLWriter, MLReadable, MLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame

from plumb._background import plainly
from plumb._session import session


class _Stage(HasFeaturesCol, HasPredictionCol, MLWritable, MLReadable[Any]):
    """It is not a JavaMLWritable, so that a pipeline is loaded by Python, which can first load Plumb's jar."""

    sdCol: Param[str] = Param(
        Params._dummy(),
        "sdCol",
        "the column for the noise's standard deviation; empty for none",
        TypeConverters.toString,
    )

    def write(self) -> JavaMLWriter:
        stage: Any = self
        return JavaMLWriter(stage)

    @classmethod
    def read(cls) -> JavaMLReader[Any]:
        session()
        stage: Any = cls
        return JavaMLReader(stage)


class PlumbRegressionModel(JavaModel, _Stage):
    """A fitted PlumbRegressor. It adds the predicted mean, and the noise's sd if sdCol is set."""

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return plainly(lambda: super(PlumbRegressionModel, self)._transform(dataset))


class PlumbRegressor(JavaEstimator[PlumbRegressionModel], _Stage, HasLabelCol, HasSeed):
    """Learns a label from a vector of features. Its parameters are given by keyword."""

    estimator: Param[str] = Param(
        Params._dummy(), "estimator", "auto, residual, manifold or paper", TypeConverters.toString
    )
    chains: Param[int] = Param(Params._dummy(), "chains", "how many chains to run", TypeConverters.toInt)

    def __init__(self, **params: Any) -> None:
        super().__init__()
        session()
        self._java_obj = self._new_java_obj("dev.plumb.ml.PlumbRegressor", self.uid)
        self._transfer_params_from_java()
        self.setParams(**params)

    def setParams(self, **params: Any) -> PlumbRegressor:
        for name in params:
            if not self.hasParam(name):
                raise ValueError(f"PlumbRegressor has no parameter {name!r}, only {[one.name for one in self.params]}")
        return self._set(**params)

    def _fit(self, dataset: DataFrame) -> PlumbRegressionModel:
        return plainly(lambda: super(PlumbRegressor, self)._fit(dataset))

    def _create_model(self, java_model: Any) -> PlumbRegressionModel:
        return PlumbRegressionModel(java_model)
