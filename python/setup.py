"""Builds Plumb's jar with Maven, and puts it in the package."""

import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parents[1]


class WithJar(build_py):
    def run(self) -> None:
        super().run()
        maven = shutil.which("mvn")
        if not maven or not (ROOT / "pom.xml").exists():
            raise SystemExit("Building Plumb needs its whole repository, JDK 17 and Maven. A wheel needs none of them.")
        subprocess.run(
            [maven, "-B", "-q", "-Dmaven.test.skip=true", "-pl", "spark-job", "-am", "package"], cwd=ROOT, check=True
        )
        bundle = Path(self.build_lib, "plumb", "bundle")
        bundle.mkdir(parents=True, exist_ok=True)
        for file in ("spark-job/target/plumb.jar", "conf/compiler.options", "conf/log4j2.properties"):
            shutil.copy(ROOT / file, bundle)


setup(cmdclass={"build_py": WithJar})
