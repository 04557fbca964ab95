"""The generated instances have the features that they are meant to try the search on."""

import numpy as np
from harness import generated
from harness.runs import refereed

import fstsp


def test_a_street_grid_has_asymmetric_shortest_paths_and_an_endurance_that_binds():
    instance = generated.street_grid(15, 1)
    times = instance.truck_times()
    assert np.isfinite(times).all() and not np.allclose(times, times.T)
    # Each time is rounded to a tenth of a second.
    assert (times[:, None, :] <= times[:, :, None] + times[None, :, :] + 0.15).all()
    quick = {"iterations": 500, "tsp": "heuristic", "bound": "off"}
    unlimited = fstsp.solve(instance, endurance=np.inf, **quick)
    assert unlimited.makespan < fstsp.solve(instance, **quick).makespan


def test_the_referee_reads_a_stored_instance(tmp_path, monkeypatch):
    monkeypatch.setenv("FSTSP_CACHE", str(tmp_path))
    for make in generated.street_grid, generated.random_times:
        file = generated.stored(f"{make.__name__}.json", lambda make=make: make(8, 1))
        result = fstsp.solve(file.path, iterations=50, tsp="heuristic", bound="off")
        assert np.allclose(refereed(file.path, {}, [result.to_dict()]), result.makespan)
