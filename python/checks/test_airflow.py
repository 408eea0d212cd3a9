"""The DAG in real Airflow, whose program is named in PLUMB_AIRFLOW."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import plumb

HERE = Path(__file__).resolve().parent

# The fiftieth call kills Spark, once.
MODEL = """
import os

def rod(area, load):
    with open({calls!r}, "a") as calls:
        calls.write(".")
    if os.path.getsize({calls!r}) >= 50 and not os.path.exists({calls!r} + ".killed"):
        open({calls!r} + ".killed", "w").close()
        os.kill(os.getppid(), 9)
    return {{"margin": 25 * area - load}}
"""
STUDY = """
design: {area: {min: 1, max: 10}}
random: {load: {distribution: normal, mean: 100, sd: 10}}
model: {python: 'rod.py:rod'}
minimize: area
subject-to: [area >= 6, P(margin >= 0) >= 0.9]
reference: {samples: 100}
"""
NO_DELAY = """
from datetime import timedelta

def task_policy(task):
    task.retry_delay = timedelta(seconds=1)
"""


class Airflow:
    def __init__(self, home):
        self.home = home
        shutil.copytree(HERE.parents[1] / "conf/airflow", home / "dags/airflow")
        (home / "config").mkdir()
        (home / "config/airflow_local_settings.py").write_text(NO_DELAY)
        (home / "rod.py").write_text(MODEL.format(calls=str(home / "calls")))
        (home / "rod.yaml").write_text(STUDY)
        self.environment = os.environ | {
            "AIRFLOW_HOME": str(home),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
            "AIRFLOW_VAR_PLUMB_JAR": str(plumb.jar()),
            "AIRFLOW_VAR_PLUMB_STUDY": str(home / "rod.yaml"),
            "AIRFLOW_VAR_PLUMB_OUTPUT": str(home / "out"),
            "PLUMB_SPARK_SUBMIT": shutil.which("spark-submit"),
        }
        self.run("db", "migrate")

    def run(self, *words, providers=True):
        path = {"PYTHONPATH": str(HERE / "providers")} if providers else {}
        done = subprocess.run(
            [os.environ["PLUMB_AIRFLOW"], *words], env=self.environment | path, capture_output=True, text=True
        )
        assert done.returncode == 0 or not providers, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout + done.stderr


@pytest.fixture(scope="module")
def airflow(tmp_path_factory):
    return Airflow(tmp_path_factory.mktemp("airflow"))


def test_a_missing_provider_is_named(airflow):
    assert "apache-airflow-providers-apache-spark" in airflow.run("dags", "reserialize", providers=False)


def test_a_retry_buys_only_the_missing_runs_and_next_week_buys_new_ones(airflow):
    airflow.run("dags", "test", "plumb_spark_submit")
    [first] = (airflow.home / "out").iterdir()
    log = (airflow.home / "simulate.log").read_text()
    assert "runs were taken from the store" in log
    assert len(log.splitlines()) < 40, log
    # Only those in flight at the kill are made twice, and 100 more check the answer.
    assert 300 < (airflow.home / "calls").stat().st_size < 400
    design = json.loads((first / "check/result.json").read_text())["optimum"]["design"]
    assert design["area"] == pytest.approx(6, rel=0.01)

    airflow.run("dags", "test", "plumb_spark_submit")
    [second] = set((airflow.home / "out").iterdir()) - {first}
    assert set(pd.read_csv(first / "runs/runs.csv").load).isdisjoint(pd.read_csv(second / "runs/runs.csv").load)
