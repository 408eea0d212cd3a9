"""With PLUMB_TEST_MASTER, the tests begin with a session of their own that lacks Plumb's jar, as a notebook's does."""

import os

import numpy as np
import pandas as pd
import pytest
from pyspark.sql import SparkSession

import plumb


@pytest.fixture(scope="session", autouse=True)
def spark():
    master = os.environ.get("PLUMB_TEST_MASTER")
    if master:
        vectors = "--add-modules=jdk.incubator.vector"
        settings = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.ui.enabled": False,
        }
        settings |= {"spark.driver.extraJavaOptions": vectors, "spark.executor.extraJavaOptions": vectors}
        own = SparkSession.builder.master(master).config(map=settings).getOrCreate()
        assert plumb.session() is own
    return plumb.session()


@pytest.fixture(scope="session")
def mixed():
    """y is least, at 1, where b = 2, n = 3, the grade is 007 and the coat is on."""
    random = np.random.default_rng(0)
    runs = pd.DataFrame(
        {"b": random.uniform(1, 3, 80), "n": random.integers(1, 6, 80), "coat": random.random(80) < 0.5}
    )
    runs["grade"] = pd.Categorical(random.choice(["007", "12"], 80))
    runs["metal"] = random.choice(["steel", "=alu"], 80)
    runs["y"] = 1 + (runs.b - 2) ** 2 + 0.2 * (runs.n - 3) ** 2 + 0.5 * ~runs.coat + (runs.grade == "12")
    runs["y"] += (runs.metal == "steel") + 0.01 * random.standard_normal(80)
    return runs
