import numpy as np
import pandas as pd
import pytest

import plumb

RAMP = {
    "design": {"h": {"min": 0, "max": 1}},
    "axes": {"x": {"min": 0, "max": 1, "points": 11}},
    "curves": {"v": {"along": "x"}},
}


def test_a_function_gives_a_curve_on_its_own_steps():
    def ramp(h, u):
        steps = np.linspace(0, 1, 8) ** 2
        return {"x": steps, "v": h + u * steps}

    random = {"u": {"distribution": "normal", "mean": 0, "sd": 0.2}}
    best = plumb.solve(ramp, random=random, minimize="h", subject_to=["P(v >= 0) >= 0.99"], budget=20, **RAMP)
    assert best.design["h"] == pytest.approx(0.2 * 2.326, abs=0.01)
    assert best.table("curves")["q95"].iloc[-1] == pytest.approx(best.design["h"] + 0.2 * 1.645, abs=0.02)


@pytest.mark.parametrize("vectorised", [False, True])
def test_a_function_gets_its_axis_and_its_field(vectorised):
    def level(h, x, w):
        return {"v": np.asarray(h)[..., None] * x + w}

    level.vectorised = vectorised
    random = {"w": {"distribution": "field", "along": "x", "mean": 0, "sd": 1, "length": 0.5}}
    runs = plumb.simulate(level, random=random, runs=11, **RAMP).table("runs")
    assert np.allclose(runs["v_1"], runs["h"] + runs["w_1"])


def test_a_table_holds_curves_as_arrays():
    h = np.linspace(0, 1, 30)
    runs = pd.DataFrame({"h": h, "v": [(one - 0.4) ** 2 + np.linspace(0, 1, 11) for one in h]})
    best = plumb.optimize(runs, minimize="integral(v)", **RAMP)
    assert best.design["h"] == pytest.approx(0.4, abs=0.02)
    assert best.objective["estimate"] == pytest.approx(0.5, abs=0.001)
