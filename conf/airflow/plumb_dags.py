"""A whole study, and a loop of suggested runs, as Airflow DAGs. This one file can lie anywhere in the DAGs folder.

It makes the DAGs plumb_spark_submit and plumb_spark_submit_loop if apache-airflow-providers-apache-spark is installed,
and plumb_livy and plumb_livy_loop if apache-airflow-providers-apache-livy is.

They read three Airflow variables: plumb_jar, plumb_study (a study with a model) and plumb_output (a folder). On a
cluster, make each a URI that the driver can reach.
"""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from typing import Any

from airflow.sdk import DAG, chain

JAR = "{{ var.value.plumb_jar }}"
MAIN_CLASS = "dev.plumb.cli.Main"
STUDY = "{{ var.value.plumb_study }}"
# A run that is triggered by hand has no logical date, but every run has this.
STAMP = "{{ dag_run.run_after.strftime('%Y%m%dT%H%M%S') }}"
# Each run of the DAG has a seed of its own, and so buys new runs. A retry has the same one.
SEED = ["--seed", "{{ dag_run.run_after.strftime('%Y%m%d%H%M%S') }}"]
FOLDER = "{{ var.value.plumb_output }}/" + STAMP
LOOP = "{{ var.value.plumb_output }}/loop"

SPARK_CONF = {
    "spark.driver.extraJavaOptions": "--add-modules=jdk.incubator.vector",
    "spark.executor.extraJavaOptions": "--add-modules=jdk.incubator.vector",
    "spark.driver.memory": "2g",
}

TASK_DEFAULTS = {"retries": 2, "retry_delay": timedelta(minutes=5)}

# With --resume a retry runs only the simulator runs that are missing, and a task that had finished does nothing.
STEPS = {
    "simulate": ["simulate", STUDY, "--runs", "200", *SEED, "--resume", "--out", f"{FOLDER}/runs"],
    "optimize": ["optimize", STUDY, "--data", f"{FOLDER}/runs", "--resume", "--out", f"{FOLDER}/best"],
    "check": ["reference", STUDY, "--at", f"{FOLDER}/best", "--resume", "--out", f"{FOLDER}/check"],
}

# It does nothing if no run has been added. Early rounds may find no feasible design, and still suggest runs.
_OPTIMIZE = [
    "optimize",
    STUDY,
    "--data",
    f"{LOOP}/runs",
    "--resume",
    "--overwrite",
    "--allow-infeasible",
    "--out",
    f"{LOOP}/best",
]

# One round of the loop. The first two steps have work to do only in the first round.
LOOP_STEPS = {
    "first_runs": ["simulate", STUDY, "--runs", "40", "--resume", "--out", f"{LOOP}/runs/first"],
    "suggest": _OPTIMIZE,
    "simulate": ["simulate", STUDY, "--at", f"{LOOP}/best/next.csv", "--resume", "--out", f"{LOOP}/runs/{STAMP}"],
    "optimize": _OPTIMIZE,
}

# By what is added to the DAG's name.
FLOWS = {"": STEPS, "_loop": LOOP_STEPS}

# By the start of the DAG's name: what makes a task from its name and Plumb's arguments.
OPERATORS: dict[str, Callable[[str, list[str]], Any]] = {}

with suppress(ModuleNotFoundError):
    from airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator

    # The master comes from the connection.
    OPERATORS["plumb_spark_submit"] = lambda name, arguments: SparkSubmitOperator(
        task_id=name,
        conn_id="spark_default",
        application=JAR,
        java_class=MAIN_CLASS,
        application_args=arguments,
        conf=dict(SPARK_CONF),
    )

with suppress(ModuleNotFoundError):
    from airflow.providers.apache.livy.operators.livy import LivyOperator

    OPERATORS["plumb_livy"] = lambda name, arguments: LivyOperator(
        task_id=name,
        livy_conn_id="livy_default",
        file=JAR,
        class_name=MAIN_CLASS,
        args=arguments,
        conf=dict(SPARK_CONF),
        # With the default of 0 the task would succeed as soon as the batch was submitted.
        polling_interval=15,
    )

if not OPERATORS:
    raise ImportError("Plumb's DAGs need apache-airflow-providers-apache-spark or apache-airflow-providers-apache-livy")

for prefix, operator in OPERATORS.items():
    for suffix, steps in FLOWS.items():
        with DAG(
            dag_id=prefix + suffix,
            start_date=datetime(2026, 1, 1, tzinfo=timezone.utc),
            schedule="@weekly",
            catchup=False,
            max_active_runs=1,
            default_args=TASK_DEFAULTS,
        ):
            chain(*(operator(name, arguments) for name, arguments in steps.items()))
