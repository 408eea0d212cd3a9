"""Loads a DAG file against stand-ins for Airflow, and prints each DAG's chained tasks as JSON.

The arguments are the file, the time of the run, and the variables as NAME=VALUE. The stand-ins accept only arguments
that the providers' operators have. Templates see only what Airflow 3 gives a run that was triggered by hand, so one
that needs a logical date fails.
"""

import contextlib
import json
import re
import runpy
import sys
from datetime import datetime
from types import SimpleNamespace

CONTEXT = {
    "__builtins__": {"__import__": __import__},
    "var": SimpleNamespace(value=SimpleNamespace(**dict(word.split("=", 1) for word in sys.argv[3:]))),
    "dag_run": SimpleNamespace(run_after=datetime.fromisoformat(sys.argv[2]), logical_date=None),
}
dags = {}


def rendered(value):
    if isinstance(value, list):
        return [rendered(item) for item in value]
    return re.sub(r"{{(.*?)}}", lambda found: eval(found[1], CONTEXT), value) if isinstance(value, str) else value


def spark_submit(*, task_id, conn_id, application, java_class, application_args, conf):
    return locals()


def livy(*, task_id, livy_conn_id, file, class_name, args, conf, polling_interval=0):
    return locals()


def dag(*, dag_id, start_date, schedule, catchup, max_active_runs, default_args):
    dags[dag_id] = []
    return contextlib.nullcontext()


def chain(*tasks):
    dags[list(dags)[-1]] += [{name: rendered(value) for name, value in task.items()} for task in tasks]


sys.modules["airflow.sdk"] = SimpleNamespace(DAG=dag, chain=chain)
sys.modules["airflow.providers.apache.spark.operators.spark_submit"] = SimpleNamespace(SparkSubmitOperator=spark_submit)
sys.modules["airflow.providers.apache.livy.operators.livy"] = SimpleNamespace(LivyOperator=livy)
runpy.run_path(sys.argv[1])
print(json.dumps(dags))
