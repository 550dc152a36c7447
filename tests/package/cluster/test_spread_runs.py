"""One run on a real Dask cluster on this machine."""

import contextlib
import os
import signal
import time

import numpy as np
import pytest

import hammingball as hb
from clusters import Cluster, values_sent
from hammingball._cluster.staff import Staff
from plans import wait_until
from problems import knapsack, linear_problem
from programs import Program, depots
from reference import as_set, assert_solutions_match, command, covers, linear_model, volume

LANDSCAPE = hb.mnk_landscape(600, model="random")


def staffed(cluster):
    workers, client = [cluster.start_worker() for _ in range(2)], cluster.client()
    client.wait_for_workers(2, timeout=60)
    return client, workers


@pytest.fixture(scope="module")
def shared_client(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield staffed(Cluster(stack, tmp_path_factory.mktemp("cluster")))[0]


@pytest.fixture
def client(shared_client):
    """Each run must leave the cluster idle."""

    def leftovers(dask_scheduler):
        return len(dask_scheduler.tasks) + len(dask_scheduler.extensions["queues"].queues)

    yield shared_client
    wait_until(
        lambda: not shared_client.run_on_scheduler(lambda dask_scheduler: leftovers(dask_scheduler))
    )


def assert_is_a_whole_front(result):
    assert_solutions_match(LANDSCAPE, result.front)
    alone = hb.solve(LANDSCAPE, max_moves=300_000, threads=1).front.objectives
    assert volume(result.front.objectives, LANDSCAPE.mean) > 0.98 * volume(alone, LANDSCAPE.mean)


@pytest.mark.linux
def test_the_moves_and_the_history_cover_all_sectors(client):
    result = hb.solve(LANDSCAPE, max_moves=1_000_001, client=client)
    assert_is_a_whole_front(result)
    assert (result.moves, result.stop_reason, result.settings["threads"]) == (
        1_000_001,
        "max_moves",
        2,
    )
    assert result.history[-1]["hypervolume"] == pytest.approx(
        volume(result.front.objectives, result.reference)
    )


@pytest.mark.linux
def test_the_time_limit_holds(client):
    start = time.perf_counter()
    result = hb.solve(LANDSCAPE, time_limit=2, client=client)
    assert 1.8 < time.perf_counter() - start < 6
    assert result.stop_reason == "time_limit"


@pytest.mark.linux
def test_fronts_and_infeasibility_are_proven(client):
    problem, program = linear_problem(3, 2), Program("makespan", 1)
    for landscape, front in ((each.landscape(), each.front()) for each in (problem, program)):
        result = hb.solve(landscape, time_limit=60, client=client)
        assert (result.exact, result.gap, result.stop_reason) == (True, 0, "complete")
        assert as_set(np.round(result.front.objectives, 9)) == front
        assert np.allclose(landscape.evaluate(result.front.solutions), result.front.objectives)
    model = linear_model([[1, 1]])
    model.add_linear_constraint([0, 1], lower=3, name="three")
    result = hb.solve(model.build(), time_limit=60, client=client)
    assert (result.exact, result.feasible, result.violated) == (True, False, ("three",))


@pytest.mark.linux
def test_true_flows_get_the_front_of_one_machine(client):
    landscape = depots(1, 4, 8)[0]
    alone = hb.solve(landscape, max_moves=10**6, threads=1)
    result = hb.solve(landscape, max_moves=2 * 10**6, client=client)
    assert landscape.is_feasible(result.front.solutions).all()
    ours, theirs = (volume(r.front.objectives, alone.reference, False) for r in (result, alone))
    assert ours == pytest.approx(theirs, rel=1e-3)


@pytest.mark.linux
def test_a_checkpoint_keeps_the_initial_points_within_a_region(client, tmp_path):
    first, path = hb.solve(LANDSCAPE, max_moves=300_000, threads=1), tmp_path / "run.npz"
    lower = [np.median(first.front.objectives[:, 0]), -np.inf]
    known, saved = first.front.objectives[first.front.objectives[:, 0] >= lower[0]], []

    def watch(progress):
        saved.extend([hb.load_result(path)] if progress.moves and path.exists() else [])
        return saved

    options = {"checkpoint": path, "checkpoint_seconds": 0.1, "initial": first, "callback": watch}
    result = hb.solve(LANDSCAPE, time_limit=60, client=client, lower=lower, **options)
    assert result.stop_reason == "interrupted"
    for each in (saved[0], result):
        assert covers(each.front.objectives, known)
        assert (each.front.objectives >= lower).all()
        assert_solutions_match(LANDSCAPE, each.front)


@pytest.mark.linux
def test_ctrl_c_keeps_the_front(client, ctrl_c):
    def interrupt(progress):
        if progress.points:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(hb.Interrupted) as caught:
        hb.solve(knapsack(300), algorithm="sweep", time_limit=60, client=client, callback=interrupt)
    assert caught.value.result.feasible


@pytest.mark.linux
def test_a_workers_refusal_reaches_the_caller(client):
    with pytest.raises(hb.TooLargeError):
        hb.solve(LANDSCAPE, algorithm="exact", time_limit=60, client=client)


@pytest.mark.linux
def test_the_command_takes_a_scheduler(client):
    run = command("solve", "mnk:n=12", "--scheduler", client.scheduler.address)
    assert as_set(np.loadtxt(run.stdout.splitlines())) == as_set(
        hb.solve(hb.mnk_landscape(12)).front.objectives
    )


def test_a_killed_workers_sector_is_taken_over_and_a_lost_scheduler_leaves_the_front(cluster):
    client, workers = staffed(cluster)

    def kill_worker(progress):
        if progress.moves:
            workers[0].kill()

    result = hb.solve(LANDSCAPE, max_moves=12_000_000, client=client, callback=kill_worker)
    assert workers[0].wait(60) == -9
    assert (result.moves, result.stop_reason) == (12_000_000, "max_moves")
    assert_is_a_whole_front(result)

    assert values_sent(client) == 1

    def kill_scheduler(progress):
        if progress.points:
            cluster.scheduler.kill()

    with pytest.warns(RuntimeWarning, match="scheduler was lost"):
        result = hb.solve(LANDSCAPE, time_limit=60, client=client, callback=kill_scheduler)
    assert result.feasible


class Recorder:
    def __getattr__(self, name):
        return lambda *arguments: None


def test_the_weights_are_divided_anew_only_after_a_lasting_change_and_in_good_time():
    staff = Staff(Recorder(), None)

    def sectors_after(workers, now):
        staff.review(dict.fromkeys(workers, 1), now, 100 - now)
        return [(each.address, each.sector) for each in staff.current if each.is_active]

    assert sectors_after("ab", 0) == [("a", (0, 2)), ("b", (1, 2))]
    assert sectors_after("b", 1) == [("b", (1, 2))]
    assert sectors_after("bc", 2) == [("c", (0, 2)), ("b", (1, 2))]
    assert len(sectors_after("bcd", 10)) == 2
    assert sectors_after("bcd", 20) == [("b", (0, 3)), ("c", (1, 3)), ("d", (2, 3))]
    assert sectors_after("bd", 60) == sectors_after("bd", 70) == [("b", (0, 3)), ("d", (2, 3))]


def test_what_is_no_client_is_refused():
    with pytest.raises(TypeError, match="client must be"):
        hb.solve(LANDSCAPE, client=3)
