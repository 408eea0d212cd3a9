"""Stands in for the provider's operator, with the same arguments. It runs the real spark-submit on this machine."""

import os
import subprocess

from airflow.sdk import BaseOperator


class SparkSubmitOperator(BaseOperator):
    template_fields = ("application", "application_args")

    def __init__(self, *, conn_id, application, java_class, application_args, conf, **others):
        super().__init__(**others)
        self.application, self.application_args = application, application_args
        self.flags = ["--master", "local[2]", "--class", java_class]
        for key, value in (conf | {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1"}).items():
            self.flags += ["--conf", f"{key}={value}"]

    def execute(self, context):
        with open(os.path.join(os.environ["AIRFLOW_HOME"], f"{self.task_id}.log"), "a") as log:
            command = [os.environ["PLUMB_SPARK_SUBMIT"], *self.flags, self.application, *self.application_args]
            subprocess.run(command, stdout=log, stderr=log, check=True)
