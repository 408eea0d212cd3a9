import subprocess
import sys

import pytest
from pyspark.ml import Pipeline
from pyspark.ml.feature import VectorAssembler

from plumb.ml import PlumbRegressor

# A new session that has neither imported Plumb nor been given its jar.
LOAD = """
import sys
from pyspark.ml import PipelineModel
from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", False).getOrCreate()
print(PipelineModel.load(sys.argv[1]).transform(spark.sql("select 0.5d as a")).first().prediction)
"""


def test_a_pipeline_is_fitted_saved_and_loaded_elsewhere(spark, tmp_path):
    runs = spark.range(0, 80, 1, 1).selectExpr("id / 79 as a", "pow(id / 79, 2) + 0.01 * randn(1) as y")
    stages = [
        VectorAssembler(inputCols=["a"], outputCol="features"),
        PlumbRegressor(labelCol="y", sdCol="sd", chains=4),
    ]
    Pipeline(stages=stages).save(str(tmp_path / "pipeline"))
    pipeline = Pipeline.load(str(tmp_path / "pipeline"))
    assert pipeline.getStages()[1].getOrDefault("chains") == 4
    model = pipeline.fit(runs)
    row = model.transform(spark.sql("select 0.5d as a")).first()
    assert (row.prediction, row.sd) == (pytest.approx(0.25, abs=0.01), pytest.approx(0.01, rel=0.5))
    model.save(str(tmp_path / "model"))
    loaded = subprocess.check_output([sys.executable, "-c", LOAD, tmp_path / "model"], text=True)
    assert float(loaded) == pytest.approx(row.prediction)


def test_a_missing_column_is_a_value_error(spark):
    with pytest.raises(ValueError, match="needs a column 'label'"):
        PlumbRegressor().fit(spark.range(20))
