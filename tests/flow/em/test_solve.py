import os
import re
import shutil
import subprocess
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import skrf
from skrf.media import MLine

import stripflow
from em_support import fake_solver
from stripflow import DesignError, InputError
from stripflow.em.corners import Corner, corners_of
from stripflow.em.openems.solve import Task, solve
from stripflow.em.openems.store import KEYS_KEPT, Store
from support import tool


@pytest.fixture(scope="module")
def solved(line, tmp_path_factory):
    tool("openEMS")
    cache = tmp_path_factory.mktemp("cache")
    return stripflow.solve_gds(*line.arguments, cache=cache), cache


@pytest.fixture
def store(solved, tmp_path):
    return Store(shutil.copytree(solved[1], tmp_path / "em"))


def test_a_plain_line_is_matched_and_has_the_phase_of_scikit_rfs(line, solved):
    network = solved[0].to_skrf()
    made = line.substrate
    medium = MLine(
        skrf.Frequency.from_f(line.frequency, unit="Hz"),
        w=line.width,
        h=made.height,
        t=made.copper,
        ep_r=made.er,
        tand=made.tand,
        diel="frequencyinvariant",
    )
    assert network.s_db[:, 0, 0].max() < -30
    assert -network.s_rad_unwrap[:, 1, 0] == pytest.approx(medium.beta * line.length, rel=0.015)
    assert solved[0].faults == ()


def test_gain_asymmetry_and_ringing_are_each_flagged(solved):
    sound = solved[0]
    for spoilt, word in (
        (replace(sound, s=sound.s * 1.05), "not passive"),
        (replace(sound, s=sound.s * [[1, 0.9], [1, 1]]), "not reciprocal"),
        (replace(sound, doubts=("it has not converged",)), "not converged"),
    ):
        (fault,) = spoilt.faults
        assert word in fault


def test_stored_results_need_no_solver_and_serve_no_other_geometry(
    line, solved, store, monkeypatch
):
    monkeypatch.setenv("PATH", "")
    assert np.array_equal(solve([line.task], store)[0].s, solved[0].s)
    gds, ports, substrate, frequency = line.arguments
    with pytest.raises(InputError, match="apt-get install openems"):
        stripflow.solve_gds(gds, ports, replace(substrate, er=3.03), frequency, cache=store.folder)


def test_the_folder_runs_by_itself(line, solved, tmp_path, monkeypatch):
    store = Store(tmp_path / "a folder")
    # Unwatched, the solver would go on for long after a plain line has settled.
    sooner = partial(re.sub, r'(?<=NumberOfTimesteps=")\d+', lambda n: str(int(n[0]) // 8))
    store.write_models([replace(run, xml=sooner(run.xml)) for run in line.task.runs])
    subprocess.run(["sh", store.folder / "run.sh"], check=True, capture_output=True)
    monkeypatch.setenv("PATH", "")
    assert solve([line.task], store)[0].s == pytest.approx(solved[0].s, abs=1e-6)


def _cut(text, until):
    rows = text.splitlines(keepends=True)[:-1]
    return "".join(row for row in rows if row[0] == "%" or float(row.split()[0]) < until)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: "",
        lambda text: text[:900],
        lambda text: text + "1e-8 nan\n",
        lambda text: "\0" * 50 + text,
        lambda text: "".join(row for n, row in enumerate(text.splitlines(True)) if n != 20),
    ],
)
def test_a_damaged_result_is_refused_without_a_solver(line, store, monkeypatch, spoil):
    (file,) = store.folder.glob("port-2/*-v1")
    file.write_text(spoil(file.read_text()))
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=r"port-2.*damaged or cut off"):
        solve([line.task], store)


def test_a_cut_off_result_is_flagged_or_run_again(line, solved, store, monkeypatch):
    for file in store.folder.glob("port-2/*-[vi][12]*"):
        file.write_text(_cut(file.read_text(), 1.1 * line.task.runs[1].timing.checkpoints()[0]))
    with monkeypatch.context() as bare:
        bare.setenv("PATH", "")
        assert "not converged" in solve([line.task], store)[0].faults[0]
    shares = []
    again = solve([line.task], store, watch=shares.append)[0]
    assert again.s == pytest.approx(solved[0].s, abs=1e-6)
    assert shares == sorted(shares) and shares[-1] == 1


def test_only_the_latest_results_are_kept(line, tmp_path):
    store = Store(tmp_path)
    store.write_models(line.task.runs)
    (notes := tmp_path / "port-1" / "my-notes").write_text("mine")
    keys = [f"{n:010x}" for n in range(KEYS_KEPT + 3)]
    for age, key in enumerate(keys):
        store.save(replace(line.task.runs[0], key=key), {"v1": ""})
        for file in tmp_path.glob(f"port-1/{key}-*"):
            os.utime(file, (age, age))
    assert sorted(file.name[:10] for file in tmp_path.glob("port-1/*-v1")) == keys[3:]
    assert notes.exists()


def test_a_solver_that_fails_is_quoted(line, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", fake_solver(tmp_path, "echo out of memory; exit 3"))
    with pytest.raises(DesignError, match="status 3: out of memory"):
        solve([line.task])


@pytest.mark.parametrize(
    ("top", "words"), [(1e15, "GB.*sweep lower"), (2e12, "GB.*sweep lower"), (1e4, "hours.*higher")]
)
def test_an_absurd_mesh_is_refused(line, top, words):
    with pytest.raises(InputError, match=words):
        Task.of(replace(line.problem, frequency=np.array([top]), at=top))


@pytest.mark.parametrize(
    "bad", [{"ports": []}, {"frequency": []}, {"frequency": [np.nan]}, {"mesh": "coarse"}]
)
def test_bad_arguments_are_named(line, bad):
    good = dict(zip(("gds", "ports", "substrate", "frequency"), line.arguments, strict=True))
    with pytest.raises(InputError, match=f"^{next(iter(bad))}: "):
        stripflow.solve_gds(**good | bad)


def test_a_tolerance_of_zero_costs_no_runs():
    assert Corner(0.02, -0.1, 25e-6) in (corners := corners_of(0.02, 0.1, 25e-6))
    assert len(corners) == 4
    assert corners_of(0.02, 0, 0) == [Corner(0.02), Corner(-0.02)]
    assert corners_of(0, 0, 0) == []
