"""The three Plumb commands that both DAGs run, in a folder for each logical date.

They read three Airflow variables: plumb_jar, plumb_study (a study with a model) and plumb_output (a folder). On a
cluster, make each a URI that the driver can reach.
"""

from datetime import timedelta

JAR = "{{ var.value.plumb_jar }}"
MAIN_CLASS = "dev.plumb.cli.Main"
STUDY = "{{ var.value.plumb_study }}"
FOLDER = "{{ var.value.plumb_output }}/{{ ts_nodash }}"

SPARK_CONF = {
    "spark.driver.extraJavaOptions": "--add-modules=jdk.incubator.vector",
    "spark.executor.extraJavaOptions": "--add-modules=jdk.incubator.vector",
    "spark.driver.memory": "2g",
}

TASK_DEFAULTS = {"retries": 2, "retry_delay": timedelta(minutes=5)}

# With --resume a retry runs only the simulator runs that are missing, and a task that had finished does nothing.
STEPS = {
    "simulate": ["simulate", STUDY, "--runs", "200", "--resume", "--out", f"{FOLDER}/runs"],
    "optimize": ["optimize", STUDY, "--data", f"{FOLDER}/runs", "--resume", "--out", f"{FOLDER}/best"],
    "check": ["reference", STUDY, "--at", f"{FOLDER}/best", "--resume", "--out", f"{FOLDER}/check"],
}
