"""Loads a DAG file against stand-ins for Airflow, and prints its chained tasks as JSON.

The stand-ins accept only arguments that the providers' operators have.
"""

import contextlib
import json
import runpy
import sys
import types
from pathlib import Path


def spark_submit(*, task_id, conn_id, application, java_class, application_args, conf):
    return locals()


def livy(*, task_id, livy_conn_id, file, class_name, args, conf, polling_interval=0):
    return locals()


def dag(*, dag_id, start_date, schedule, catchup, default_args):
    return contextlib.nullcontext()


def module(name, **members):
    sys.modules[name] = types.SimpleNamespace(**members)


module("airflow.sdk", DAG=dag, chain=lambda *tasks: print(json.dumps(tasks)))
module("airflow.providers.apache.spark.operators.spark_submit", SparkSubmitOperator=spark_submit)
module("airflow.providers.apache.livy.operators.livy", LivyOperator=livy)
sys.path.insert(0, str(Path(sys.argv[1]).parent))
runpy.run_path(sys.argv[1])
