"""Finds or starts a Spark session, and loads Plumb's jar into it."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_PACKAGE = Path(__file__).resolve().parent
_MARKER = "dev/plumb/api/Call.class"
_LOOPBACK = "127.0.0.1"
_served: set[str] = set()


def _bundled(name: str, in_checkout: str) -> Path:
    own = _PACKAGE / "bundle" / name
    found = own if own.exists() else _PACKAGE.parents[2] / in_checkout / name
    if not found.exists():
        raise RuntimeError(f"{name} is missing; install Plumb's wheel, or run scripts/plumb once in its checkout")
    return found


def jar() -> Path:
    """The jar that comes with this package, as spark-submit and spark.jars need it."""
    return _bundled("plumb.jar", "spark-job/target")


def session() -> SparkSession:
    """The active Spark session, with Plumb loaded. If there is none, a local one is started and kept."""
    from pyspark.sql import SparkSession

    spark = SparkSession.getActiveSession() or _started()
    if not isinstance(spark, SparkSession) or not hasattr(spark, "_jsparkSession"):
        raise RuntimeError("Plumb needs a classic Spark session, and this one uses Spark Connect")
    _load(spark)
    return spark


def _started() -> SparkSession:
    from pyspark import SparkContext
    from pyspark.sql import SparkSession

    builder = SparkSession.builder
    # Under spark-submit, or once Java is running, the settings are the user's.
    if SparkContext._gateway is None and "PYSPARK_GATEWAY_PORT" not in os.environ:
        builder.appName("Plumb").config("spark.driver.extraJavaOptions", _java_options())
        builder.config("spark.ui.showConsoleProgress", "false").config("spark.driver.maxResultSize", "0")
        if not {"PYSPARK_SUBMIT_ARGS", "MASTER", "SPARK_CONF_DIR"} & set(os.environ):
            os.environ.setdefault("SPARK_LOCAL_IP", _LOOPBACK)
            builder.master("local[*]").config("spark.ui.enabled", "false").config("spark.driver.memory", _heap())
            builder.config("spark.driver.host", _LOOPBACK).config("spark.driver.bindAddress", _LOOPBACK)
    return builder.getOrCreate()


def _java_options() -> str:
    compiler = _bundled("compiler.options", "conf").read_text().splitlines()
    log = _bundled("log4j2.properties", "conf").as_uri()
    own = ["--add-modules=jdk.incubator.vector", "-XX:+UseParallelGC", f"-Dlog4j2.configurationFile={log}"]
    return " ".join(own + [line for line in compiler if line.startswith("-")])


def _heap() -> str:
    """As scripts/plumb: PLUMB_HEAP, or half the machine's memory."""
    pages = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if hasattr(os, "sysconf") else 2**32
    return os.environ.get("PLUMB_HEAP") or f"{max(1024, pages // 2**21)}m"


def _load(spark: SparkSession) -> None:
    """A session that began without the jar gets it as --jars would have given it."""
    context: Any = spark.sparkContext
    if context.applicationId in _served:
        return
    java = context._jvm.java
    loader = java.lang.Thread.currentThread().getContextClassLoader()
    found = loader.getResource(_MARKER)
    ours = java.io.File(str(jar())).toURI().toURL()
    if found is None:
        _outermost(loader).addURL(ours)
    if (found is None or ours.toString() in found.toString()) and not context._jsc.isLocal():
        context._jsc.addJar(ours.toString())
    _served.add(context.applicationId)


def _outermost(loader: Any) -> Any:
    """Every thread of Spark's sees the class loader that spark-submit made."""
    found = None
    while loader is not None:
        found = loader if loader.getClass().getName().endswith("MutableURLClassLoader") else found
        loader = loader.getParent()
    if found is None:
        raise RuntimeError(f"this session cannot load a jar once it has begun; start it with spark.jars={jar()}")
    return found


def api() -> Any:
    """The Java class Plumb."""
    context: Any = session().sparkContext
    return context._jvm.dev.plumb.api.Plumb


def java_session() -> Any:
    return session()._jsparkSession


def call(verb: str) -> Any:
    """A Java Call whose relative paths start where Python's do."""
    return api().call(java_session(), verb).workingIn(os.getcwd())


def located(path: str | os.PathLike[str]) -> str:
    """A URI as it is, or an absolute path."""
    text = os.fspath(path)
    return text if ":/" in text else os.path.abspath(os.path.expanduser(text))
