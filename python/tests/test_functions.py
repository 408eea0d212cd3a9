import _thread
import functools
import importlib
import os
import random
import sys
import threading
import time
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import plumb

UNIT = {"x": {"min": 0, "max": 1}}
ROD = {
    "design": {"area": {"min": 1, "max": 10}},
    "random": {"load": {"distribution": "normal", "mean": 100, "sd": 10}},
    "minimize": "area",
    "subject_to": ["P(margin >= 0) >= 0.99"],
}
LEAST_AREA = NormalDist(100, 10).inv_cdf(0.99) / 25


def rod(area, load):
    return {"margin": 25 * area - load}


def at(*values):
    return pd.DataFrame({"x": values})


def test_a_function_is_solved_checked_and_analysed():
    best = plumb.solve(rod, budget=30, **ROD)
    assert best.design["area"] == pytest.approx(LEAST_AREA, rel=0.005)
    checked = plumb.reference(rod, at=best, samples=20_000, **ROD)
    assert checked.constraints[0]["estimate"] == pytest.approx(0.99, abs=0.003)
    found = plumb.analyze(rod, at=pd.DataFrame({"area": [5]}), budget=40, **ROD)
    assert found.reliability.failure[0] == pytest.approx(NormalDist().cdf(-2.5), rel=0.05)


def test_a_function_is_calibrated_and_then_designed_with():
    """Four readings of 25 × 5 − load, each with an sd of 10, leave the load an sd of 10 / √5 round 108."""
    tests = pd.DataFrame({"area": [5] * 4, "margin": [10, 20, 12, 18]})
    fit = plumb.calibrate(rod, tests, parameters=["load"], noise=10, budget=20, **ROD)
    assert fit.parameters["load"]["estimate"] == pytest.approx(108, abs=0.4)
    assert fit.posterior.load.std() == pytest.approx(10 / 5**0.5, rel=0.06)
    best = plumb.solve(rod, calibrated=fit, budget=20, **ROD)
    assert best.design["area"] == pytest.approx(NormalDist(108, 10 / 5**0.5).inv_cdf(0.99) / 25, rel=0.01)


def test_workers_stay_alive_on_the_executors(spark):
    runs = plumb.simulate(lambda x: {"own": os.getpid(), "parent": os.getppid()}, design=UNIT, runs=300).runs
    assert runs.own.nunique() <= 2 * spark.sparkContext.defaultParallelism
    driver = spark._jvm.java.lang.ProcessHandle.current().pid()
    assert (runs.parent == driver).all() == spark.sparkContext._jsc.isLocal()


def test_labels_come_as_text_and_whole_numbers_as_ints():
    def model(metal, bolts, seed):
        print("this is not an answer")
        return {"y": {"steel": 10, "alu": 20}[metal] + len(range(bolts)), "whole": isinstance(seed, int)}

    design = {"metal": {"values": ["steel", "alu"]}, "bolts": {"min": 1, "max": 4, "integer": True}}
    runs = plumb.simulate(model, design=design, random={"seed": {"distribution": "seed"}}, runs=8).runs
    assert runs.y.tolist() == (runs.metal.map({"steel": 10, "alu": 20}) + runs.bolts).tolist()
    assert runs.bolts.dtype == "int64" and runs.whole.all()


def test_a_vectorised_function_gets_many_rows_and_only_the_one_at_fault_fails():
    @plumb.vectorised
    def model(x):
        if (x == 0.5).any():
            raise ArithmeticError("singular")
        return {"y": 2 * x, "rows": 0 * x + len(x)}

    made = plumb.simulate(model, design=UNIT, at=at(*(k / 4000 for k in range(4000))))
    assert made.failures.x.tolist() == [0.5]
    assert made.runs.dropna().y.equals(2 * made.runs.dropna().x)
    assert made.runs.rows.max() > 10


def test_an_exception_a_death_and_a_hang_each_fail_one_run():
    def model(x):
        if x == 0.1:
            return {"y": 1 / (x - 0.1)}
        if x == 0.2:
            os._exit(7)
        time.sleep(600 if x == 0.3 else 0)
        return {"y": x}

    made = plumb.simulate(model, design=UNIT, at=at(0.1, 0.2, 0.3, 0.4, 0.5), model={"timeout": 2, "max_failures": 1})
    raised, died, hung = made.failures.failure
    assert "ZeroDivisionError" in raised and "status 7" in died and "time limit" in hung
    assert "Traceback" in made.failures.stderr[0] and "plumb_worker" not in made.failures.stderr[0]
    assert made.runs.y.dropna().tolist() == [0.4, 0.5]


def test_a_function_that_always_fails_stops_the_study_with_its_traceback():
    with pytest.raises(plumb.PlumbError, match="(?s)KeyError.*Traceback"):
        plumb.solve(lambda x: {}["missing"], design=UNIT, minimize="y", budget=20)


def test_a_parameter_that_is_no_input_is_named():
    with pytest.raises(ValueError, match="takes 'lod'.*did you mean 'load'"):
        plumb.solve(lambda area, lod: area, budget=20, **ROD)


def test_stored_runs_belong_to_the_code_and_what_it_uses(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    calls = tmp_path / "calls"

    def simulate(before, factor, runs):
        (tmp_path / "beam.py").write_text(
            f"{before}FACTOR = {factor}\n"
            "def helper(x):\n    return FACTOR * x\n"
            f"def model(x):\n    print(x, file=open({str(calls)!r}, 'a'))\n    return {{'y': helper(x)}}\n"
        )
        model = importlib.reload(importlib.import_module("beam")).model
        return plumb.simulate(model, design=UNIT, at=at(*runs), out=tmp_path / "out", resume=True)

    simulate("", 2, [0.1, 0.2])
    assert simulate("# A comment.\nUNUSED = 1\n", 2, [0.1, 0.2, 0.3]).runs.y.tolist() == [0.2, 0.4, 0.6]
    assert len(calls.read_text().split()) == 3
    with pytest.raises(ValueError, match="different model"):
        simulate("", 3, [0.1, 0.2, 0.3])


def test_a_vectorised_function_that_reduces_its_rows_is_not_believed():
    slip = plumb.vectorised(lambda x: {"y": np.max([x, 0.5 + 0 * x])})
    runs = plumb.simulate(slip, design=UNIT, runs=200).runs
    assert runs.y.equals(runs.x.clip(lower=0.5))


def test_workers_do_not_repeat_each_others_noise():
    generator, plain = np.random.default_rng(0), random.Random(0)

    def noisy(x):
        time.sleep(0.1)
        return {"y": generator.normal(), "z": plain.random()}

    runs = plumb.simulate(noisy, design=UNIT, runs=24).runs
    assert runs.y.is_unique and runs.z.is_unique


@pytest.mark.parametrize(
    "code",
    [
        "def f(x): return settings.K * x",
        "def use(module, x): return module.times(x)\ndef f(x): return use(settings, x)",
        "def f(x): return getattr(settings, 'ti' + 'mes')(x)",
        "def f(x): return f.k * x\nf.k = settings.K",
        "K = settings.K\n@functools.lru_cache\ndef k(): return K\ndef f(x): return k() * x",
    ],
)
def test_a_setting_made_in_the_session_is_used_and_ties_the_stored_runs(code, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "settings", raising=False)
    (tmp_path / "settings.py").write_text("K = 1\ndef times(x): return K * x")
    settings = importlib.import_module("settings")

    def simulate(k):
        settings.K = k
        names = {"__name__": "__main__", "settings": settings, "functools": functools}
        exec(code, names)
        return plumb.simulate(
            names["f"], design=UNIT, at=at(0.5), model={"outputs": "y"}, out=tmp_path / "o", resume=True
        )

    assert simulate(4).runs.y.tolist() == simulate(4).runs.y.tolist() == [2]
    with pytest.raises(ValueError, match="different model"):
        simulate(6)


def test_an_interrupt_ends_the_workers_and_keeps_the_finished_runs(tmp_path):
    def model(x):
        if x > 0.25 and not (tmp_path / "go").exists():
            (tmp_path / f"waiting-{os.getpid()}").touch()
            time.sleep(600)
        time.sleep(0.5)  # Quicker runs share a task, and are kept together.
        return {"y": x}

    def interrupt():
        while not list(tmp_path.glob("waiting-*")):
            time.sleep(0.05)
        _thread.interrupt_main()

    study = {"design": UNIT, "at": at(0.1, 0.2, 0.3), "out": tmp_path / "out", "model": {"concurrency": 1}}
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        plumb.simulate(model, **study)
    worker = f"/proc/{next(tmp_path.glob('waiting-*')).name.removeprefix('waiting-')}"
    for _ in range(400):
        time.sleep(0.05 * os.path.exists(worker))
    assert not os.path.exists(worker)
    assert pd.read_csv(tmp_path / "out/runs.csv").y.tolist() == [0.1, 0.2]
    (tmp_path / "go").touch()
    assert plumb.simulate(model, resume=True, **study).runs.y.tolist() == [0.1, 0.2, 0.3]
