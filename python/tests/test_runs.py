"""Scenarios in, results out."""

import ast
import doctest
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import kovaton

KDV = {
    "equation": {"kind": "custom", "f": "3*u^2", "g": "u"},
    "grid": {"start": np.float32(-20), "length": np.int64(40), "nodes": np.uint16(800)},
    "time": {"end": 1.0, "method": "auto", "dt": None},
    "output": {"times": np.array([0.25, 0.5])},
}


def soliton(x, t=0):
    return 2 / np.cosh(x - 4 * t) ** 2


def test_a_dict_and_a_function_give_the_exact_soliton():
    result = kovaton.run(KDV, initial=soliton)
    assert result.t.tolist() == [0, 0.25, 0.5, 1] and result.status == "finished"
    assert np.abs(result.u - soliton(result.x, result.t[:, None])).max() < 1e-5
    assert result.waves[0]["position"] == pytest.approx(4, abs=1e-3) and result.warnings == []
    assert float(result.to_xarray().u.sel(t=0.5, x=2, method="nearest")) == pytest.approx(
        2, abs=1e-4
    )


def test_memory_folder_frames_resume_and_pickle_agree():
    result = kovaton.run(KDV, initial=soliton)
    kovaton.run(KDV, initial=soliton, set={"time.end": 0.5}, out=Path("r"))
    assert Path("r/snapshots.png").exists()
    resumed = kovaton.resume("r", set={"time.end": 1})
    for other in resumed, kovaton.load("r"), pickle.loads(pickle.dumps(resumed)):
        assert np.array_equal(other.u, result.u)
        assert {**other.summary, "provenance": None} == {**result.summary, "provenance": None}
    assert np.array_equal([u for _, u in kovaton.frames(KDV, initial=soliton)], result.u)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        np.float32,
        lambda u: u.astype(">f8"),
        lambda u: np.repeat(u, 2)[::2],
        lambda u: u[:, None],
    ],
)
def test_any_real_array_will_do(convert):
    u = soliton(np.linspace(-20, 20, 800, endpoint=False)).astype(np.float32).astype(float)
    assert np.array_equal(
        kovaton.run(KDV, initial=convert(u), set={"time.end": 0, "output.times": None}).u[0], u
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"scenario": "colision"}, "collision"),
        ({"scenario": "none.toml"}, "no such file"),
        ({"scenario": 3}, "not int"),
        ({"scenario": {"grid": {"lenght": 1}}}, "length"),
        ({"scenario": {"grid": {"length": 1j}}}, "grid.length cannot be complex"),
        ({"set": {"time.end": float("nan")}}, "time.end"),
        ({"set": ["time.end=1"]}, "is a dict"),
        ({"initial": np.zeros(7)}, "7 values, and the grid has 600"),
        ({"initial": np.zeros((2, 300))}, "shape"),
        ({"initial": np.zeros(600, complex)}, "real numbers"),
        ({"initial": np.full(600, np.nan)}, "finite"),
        ({"initial": np.ma.masked_all(600)}, "masked"),
        ({"threads": 0}, "threads"),
        ({"set": {"grid.nodes": 1e6, "output.every": 2e-4}}, "memory|limit"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with pytest.raises(kovaton.InputError, match=words):
        kovaton.run(**{"scenario": "kdv", **arguments})


def test_breakdowns_and_doubts_are_warnings_at_the_callers_line():
    with pytest.warns(kovaton.KovatonWarning) as caught:
        result = kovaton.run("figure-09", set={"grid.dx": 0.1})
    assert result.status == "breakdown" and result.t[-1] == pytest.approx(result.summary["time"])
    assert "Breakdown at" in str(caught[-1].message) and caught[-1].filename == __file__
    with pytest.warns(kovaton.KovatonWarning, match="step is too long"):
        list(kovaton.frames(KDV, initial=soliton, set={"time.method": "midpoint", "time.dt": 0.1}))


def test_an_accuracy_is_met_from_a_function_or_an_array_in_memory_and_in_a_folder():
    x = np.linspace(-20, 20, 400, endpoint=False)
    for initial, nodes in [(soliton, None), (soliton(x), 400)]:
        keys = {"accuracy": 1e-6, "grid.nodes": nodes}
        result = kovaton.run(KDV, initial=initial, set=keys)
        kept = kovaton.run(KDV, initial=initial, set=keys, out="r", force=True, plots=False)
        error = np.abs(result.u - soliton(result.x, result.t[:, None])).max() / 2
        assert error < result.measured_error < 1e-6 and "measured error" in str(result)
        assert np.array_equal(kept.u, result.u) and kept.measured_error == result.measured_error
    with pytest.raises(kovaton.InputError, match="use `run`"):
        kovaton.frames("kdv", set={"accuracy": 1e-3})


def test_verify_measures_a_run_and_a_sweep_and_is_advised_in_python():
    short = {"time.end": 1}
    result = kovaton.run("kdv", set=short, verify=True)
    error = np.abs(result.u[-1] - 0.5 / np.cosh((result.x - 31) / 2) ** 2).max() / 0.5
    assert 0.7 * error < result.measured_error < 2 * error
    table = kovaton.sweep("kdv", set=short, vary={"equation.c0": [0]}, verify=True)
    assert table["measured_error"] == [result.measured_error]
    with pytest.warns(kovaton.KovatonWarning, match="verify=True"):
        kovaton.run("head-on", set={"grid.dx": 0.2})


def test_solve_takes_formulas_functions_nodes_and_times():
    kdv, times = "u_t + c u u_x + u_xxx = 0", np.array([[0.25], [1]])
    nodes = np.linspace(-20, 20, 301)
    for initial, x, keys in [
        ("2 sech(x)^2", ("-2*10", 20), None),
        (soliton, (-20, 20), None),
        (soliton(nodes), (-20, 20), {"grid.nodes": 300}),
    ]:
        result = kovaton.solve(kdv, initial=initial, x=x, t=times, parameters={"c": 6}, set=keys)
        assert result.t.tolist() == [0, 0.25, 1] and "(c*u^2/2)_x" in str(result)
        assert np.abs(result.u - soliton(result.x, result.t[:, None])).max() < 2e-4
    with pytest.raises(kovaton.InputError, match="`u_tt`"):
        kovaton.solve("u_tt = u_xx", initial="1", x=(0, 1), t=1)


def test_an_array_may_repeat_its_end_or_stand_in_the_dict(caplog):
    wave = np.sin(np.linspace(0, 2 * np.pi, 33))
    airy = {"equation": {"pde": "u_t + u_xxx = 0"}, "time": {"end": 1, "method": "auto"}}
    result = kovaton.run({**airy, "grid": {"length": "2*pi", "nodes": 32}, "initial": wave})
    assert caplog.messages == ["note: the last value repeats the first, and is left out"]
    assert np.abs(result.u[-1] - np.sin(result.x + 1)).max() < 1e-4
    with pytest.warns(kovaton.KovatonWarning) as caught:
        kovaton.run({**airy, "grid": {"length": "2*pi", "nodes": 33}}, initial=wave)
    assert "one node fewer" in str(caught[0].message)


def test_cases_come_from_a_data_frame_or_a_file():
    import pandas

    cases = pandas.DataFrame({"D": [0.1, 0.3], "name": ["thin", "thick;\nslow"]})
    table = kovaton.sweep("burgers", cases=cases, vary={"time.end": [1]})
    assert table["name"] == list(cases["name"]) and table["max_u"][0] < table["max_u"][1]
    cases.to_csv("cases.csv")
    assert (
        kovaton.sweep("burgers", cases="cases.csv", set={"time.end": 1})["max_u"] == table["max_u"]
    )


def test_advice_can_be_pasted_into_the_call():
    coarse = {"time.method": "midpoint", "time.dt": 0.1}
    with pytest.warns(kovaton.KovatonWarning) as caught:
        kovaton.run(KDV, initial=soliton, set=coarse)
    (message,) = (
        str(warning.message) for warning in caught if "step is too long" in str(warning.message)
    )
    advice = ast.literal_eval(message.split("set=")[1])
    assert not kovaton.run(KDV, initial=soliton, set=coarse | advice).warnings


def test_a_result_shows_itself_with_text_escaped():
    result = kovaton.run(KDV, initial=soliton)
    result._report = result._report.replace("finished", "<script>")
    page = result._repr_html_()
    assert "&lt;script&gt;" in page and "<script>" not in page and "image/png" in page
    assert len(result.plot().axes[0].lines) == 4
    assert "<b>" not in kovaton.Table([{"<b>": "<b>"}])._repr_html_()


def test_the_map_of_signed_data_is_centred_on_zero():
    def limits(level):
        result = kovaton.run(
            "smooth", set={"time.end": 0, "equation.mu": 1}, initial=lambda x: level + np.cos(x)
        )
        return result.plot().axes[1].collections[0].get_clim()

    assert limits(0.5) == pytest.approx((-1.5, 1.5))
    assert limits(2) == pytest.approx((1, 3))


def test_a_wave_is_the_known_compacton():
    wave = kovaton.wave(speed=np.float32(1.5), equation={"kind": "kmn", "m": 2, "n": 2})
    x = np.linspace(-6, 6, 12).reshape(3, 4)
    assert np.abs(pickle.loads(pickle.dumps(wave))(x) - 2 * np.cos(x / 4) ** 2).max() < 1e-12
    assert wave(7) == 0 and kovaton.wave(plateau=5, anti=True)(0) == pytest.approx(-np.pi)
    with pytest.raises(kovaton.InputError):
        kovaton.wave(speed=1)


def test_a_velocity_gives_the_wave_of_any_equation_and_its_stability():
    bbm = kovaton.wave("u_t + u_x + u u_x - u_xxt = 0", velocity=2)
    x = np.linspace(-30, 30, 61)
    assert np.abs(bbm(x) - 3 / np.cosh(x / 8**0.5) ** 2).max() < 1e-12
    assert (bbm.kind, bbm.velocity, bbm.speed, bbm.growth_rate) == ("soliton", 2, 1, None)
    assert bbm.mass == pytest.approx(6 * 8**0.5, abs=1e-11)
    kdv = "u_t + (u^p)_x + u_xxx = 0"
    wave = kovaton.wave(pde=kdv, parameters={"p": 6}, velocity=1, stability=True)
    wave = pickle.loads(pickle.dumps(wave))
    assert wave.eigenvalues == [pytest.approx(0.63450764, abs=1e-6)] == [wave.growth_rate]
    assert [len(axes.lines) for axes in wave.plot().axes] == [2, 2]
    with pytest.raises(kovaton.InputError, match="singular at its edges"):
        kovaton.wave(speed=0.5, stability=True)


def test_waves_have_the_same_numbers_in_memory_and_in_a_folder(tmp_path):
    problem = {"initial": "6 sech(x)^2", "x": (-20, 30), "t": 1}
    kept = kovaton.solve("u_t + 6 u u_x + u_xxx = 0", **problem, out=tmp_path, plots=False)
    result = kovaton.solve("u_t + 6 u u_x + u_xxx = 0", **problem)
    assert result.waves == kept.waves and [wave["wave"] for wave in result.waves] == [2, 1]
    assert abs(result.waves[0]["speed"] - 4) < result.waves[0]["speed_error"] < 1e-3
    with pytest.warns(kovaton.KovatonWarning, match="cannot be estimated"):
        single = kovaton.run(kept.folder / "scenario.toml")
    assert [wave["wave"] for wave in single.waves] == [2, 1]
    for each in result, kept:
        left, right = each.plot(times=[0, 0.5], x=(-5, 10), waterfall=True, paths=True).axes
        assert len(left.lines) == 2 and left.lines[0].get_xdata().max() <= 10
        [path] = (line for line in right.lines if line.get_label() == "wave 1")
        assert path.get_xdata()[-1] == pytest.approx(result.waves[1]["position"])
    assert result.plot(t=(0.5, 1), u=(0, 3)).axes[0].get_ylim() == (0, 3)
    with pytest.raises(kovaton.InputError, match="from 0 to 1"):
        result.plot(times=[2])


def test_a_sweep_moves_the_wave_by_each_c0():
    table = kovaton.sweep("kdv", set={"time.end": 2}, vary={"equation.c0": np.arange(3)}, out="s")
    assert table.to_pandas()["equation.c0"].tolist() == [0, 1, 2]
    places = [kovaton.load(folder).waves[0]["position"] for folder in table["folder"]]
    assert places == pytest.approx([32, 34, 36], abs=1e-3)
    with pytest.warns(kovaton.KovatonWarning, match="1 finished cases have warnings"):
        assert kovaton.sweep("kdv", vary={"grid.nodes": "40:400:2"})["warnings"] == ["space", ""]


def test_the_examples_of_the_docstrings_hold():
    modules = [kovaton._run, kovaton._result, kovaton._solve, kovaton._studies, kovaton._wave]
    for module in kovaton, *modules:
        failed, tried = doctest.testmod(module)
        assert tried > 0 and failed == 0


def test_open_ends_take_a_function_and_a_kink():
    line = {"x": (-10, 10), "t": [2, 5], "ends": "open", "accuracy": 1e-5}
    result = kovaton.solve("u_t + 6 u u_x + u_xxx = 0", initial=soliton, **line)
    assert np.abs(result.u - soliton(result.x, result.t[:, None])).max() < 2e-5
    assert "<img" in result._repr_html_()

    kink, antikink = kovaton.wave(kink=True), kovaton.wave(kink=True, anti=True)
    assert kink([-9, 0, 9]) == pytest.approx([0, np.pi / 2, np.pi])
    assert pickle.loads(pickle.dumps(antikink))(1.0) == kink(-1.0)
    result = kovaton.run("kink", set={"time.end": 5 * np.pi}, initial=kink)
    assert [(wave["kind"], round(wave["position"], 2)) for wave in result.waves] == [("kink", -10)]


def test_a_guess_about_the_data_is_a_warning():
    line = {"x": (-9, 11), "t": 0.5, "ends": "open"}
    kdv, x = "u_t + 6 u u_x + u_xxx = 0", np.linspace(-9, 11, 201)
    np.savetxt("u.txt", soliton(x))
    for samples in soliton(x), Path("u.txt"):
        with pytest.warns(kovaton.KovatonWarning, match="grid.nodes = 200 if it lies there"):
            kovaton.solve(kdv, initial=samples, **line)
    np.savetxt("xu.txt", np.column_stack([x, soliton(x)]))
    for samples, keys in (soliton(x), {"grid.nodes": 200}), (Path("xu.txt"), None):
        result = kovaton.solve(kdv, initial=samples, set=keys, **line)
        assert np.abs(result.u[-1] - soliton(result.x, 0.5)).max() < 2e-4

    with pytest.warns(kovaton.KovatonWarning, match="taken to lie at x = 20"):
        result = kovaton.solve(kdv, initial=soliton(np.linspace(-20, 20, 301)), x=(-20, 20), t=0.5)
    assert np.abs(result.u[-1] - soliton(result.x, 0.5)).max() < 2e-4

    ring = np.linspace(-20, 20, 400, endpoint=False)
    with pytest.warns(kovaton.KovatonWarning, match="grid.nodes = 400 if it is one cell short"):
        result = kovaton.solve(kdv, initial=soliton(ring), x=(-20, 20), t=0.5)
    assert np.abs(result.u[-1] - soliton(result.x, 0.5)).max() < 2e-4

    level = {"time.end": 0, "grid.nodes": 800, "initial.file": "level.txt"}
    Path("level.txt").write_text("0.0\n" * 800)
    with pytest.warns(kovaton.KovatonWarning, match="added to the waves"):
        kovaton.run("compacton", set=level)


def test_a_function_that_starts_with_a_corner_keeps_its_last_sample():
    def hump(x):
        return np.where(x < 1, np.sin(np.pi * x), 0)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kovaton.KovatonWarning)
        result = kovaton.solve(
            "u_t = u_xx", initial=hump, x=(0, 8), t=0, accuracy=1e-2, set={"grid.scheme": "pade"}
        )
    assert np.abs(result.u[0] - hump(result.x)).max() < 1e-12


def test_the_risks_that_check_prints_are_warnings_that_a_module_can_filter():
    moving = {"time.end": 0.1, "equation.c0": 0, "equation.mu": 0}
    with pytest.warns(kovaton.KovatonWarning, match=r'moves over the grid.*set=\{"grid.capture'):
        kovaton.run("compacton", set=moving)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="another_module")
        with pytest.raises(kovaton.KovatonWarning):
            kovaton.run("compacton", set=moving)
        warnings.filterwarnings("ignore", module=f"{__name__}$")
        assert kovaton.run("compacton", set=moving).status == "finished"


def test_a_table_is_a_list_of_rows():
    table = kovaton.sweep("kdv", set={"time.end": 0.1}, vary={"equation.c0": [0, 1]})
    assert [row["equation.c0"] for row in list(table)] == [0, 1]


def test_a_notebook_draws_a_plot_once():
    client, notebook = pytest.importorskip("nbclient"), pytest.importorskip("nbformat").v4
    cells = [
        "import kovaton; result = kovaton.run('kdv', set={'time.end': 1})",
        "result.plot()",
        "result.plot();",
        "figure = result.plot()",
        "figure",
    ]
    run = client.execute(
        notebook.new_notebook(cells=[notebook.new_code_cell(cell) for cell in cells])
    )
    pictures = [
        sum("image/png" in out.get("data", {}) for out in cell.outputs) for cell in run.cells
    ]
    assert pictures == [0, 1, 1, 1, 1]


def test_the_fourier_scheme_runs_from_a_function_and_gives_frames_of_its_own():
    def wave(x, t=0):
        return 105 / 169 / np.cosh((x - 36 * t / 169) / (2 * np.sqrt(13))) ** 4

    kawahara = "u_t + u u_x + u_xxx - u_5x = 0"
    result = kovaton.solve(kawahara, initial=wave, x=(-60, 60), t=10, accuracy=1e-9)
    assert result.summary["scheme"] == "fourier" and result.u.shape == (101, len(result.x))
    assert np.abs(result.u[-1] - wave(result.x, 10)).max() < 1e-9
    assert "<img" in result._repr_html_()

    keys = {"accuracy": None, "grid.nodes": 128, "time.dt": 0.1, "time.end": 2, "output.nodes": 300}
    with pytest.warns(kovaton.KovatonWarning, match="cannot be estimated"):
        plain = kovaton.run("kawahara", set=keys, initial=wave)
    assert plain.u.shape == (3, 300) and np.abs(plain.u[-1] - wave(plain.x, 2)).max() < 1e-5


def test_functions_and_arrays_run_from_wall_to_wall():
    walls = {"left": "u = 0", "right": "u_x = 0"}
    for initial in (np.sin, np.sin(np.linspace(0, np.pi / 2, 100)), "sin(x)"):
        result = kovaton.solve(
            "u_t = u_xx", initial=initial, x=(0, "pi/2"), t=1, accuracy=1e-8, **walls
        )
        assert result.x[0] == 0 and result.x[-1] == np.pi / 2
        assert np.abs(result.u - np.exp(-result.t)[:, None] * np.sin(result.x)).max() < 1e-8
        assert "walls, with u = 0" in str(result)
    assert result.plot() is not None


def test_a_wall_may_take_no_condition_but_not_too_few():
    result = kovaton.solve("u_t + u_x = 0", initial="x", x=(0, 1), t=2, left="u = -t", right="")
    assert np.abs(result.u[-1] - (result.x - 2)).max() < 1e-4
    with pytest.raises(kovaton.InputError, match="needs 1 at each wall"):
        kovaton.solve("u_t = u_xx", initial="x", x=(0, 1), t=1, left="u = 0", right="")
