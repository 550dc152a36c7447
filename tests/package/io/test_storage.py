import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from reference import RandomProblem, all_solutions, assert_solutions_match, seeds

pytestmark = pytest.mark.engine
FIXTURES = Path(__file__).parents[2] / "fixtures" / "version1"
NAMES = ("=a", ("é", 2), 7, *(f"v{i}" for i in range(3, 200)))


def fixture_landscape():
    """What the files in fixtures/version1 were made from. It must not change."""
    model = hb.Model(
        200, maximise=[True, False], variable_names=NAMES, objective_names=["gain", "cost"]
    )
    for i in range(3, 200):
        model.add_table(0, [NAMES[i], NAMES[i - 3]], [0, i % 7, 0.5, -(i % 3)])
        model.add_term(1, [NAMES[i]], i % 5, negated=[NAMES[i - 1]])
    model.add_hard_clause(["=a"], negated=["v9"])
    model.add_linear_constraint(NAMES, 0.1, upper=9)
    return model.build()


def assert_same_landscape(copy, landscape, x):
    assert repr(copy) == repr(landscape)
    assert (copy.variable_names, copy.objective_names) == (
        landscape.variable_names,
        landscape.objective_names,
    )
    assert np.array_equal(copy.evaluate(x), landscape.evaluate(x))
    assert np.array_equal(copy.violation(x), landscape.violation(x))


def assert_same_result(copy, result):
    np.testing.assert_equal(vars(copy) | {"front": None}, vars(result) | {"front": None})
    assert np.array_equal(copy.front.objectives, result.front.objectives)
    assert np.array_equal(copy.front.solutions, result.front.solutions)


@given(seeds)
def test_landscapes_and_results_survive_files_and_pickles(tmp_path, seed):
    problem = RandomProblem(seed, d=2, constrained=True)
    landscape, path = problem.landscape(), tmp_path / "saved.npz"
    hb.write(landscape, path)
    for copy in (hb.read(path), pickle.loads(pickle.dumps(landscape))):
        assert_same_landscape(copy, landscape, all_solutions(problem.n))
    result = hb.solve(landscape, max_moves=200, seed=seed)
    result.save(path)
    for copy in (hb.load_result(path), pickle.loads(pickle.dumps(result))):
        assert_same_result(copy, result)
        assert copy.settings["seed"] == seed


def test_files_of_version_1_open_whole():
    landscape = fixture_landscape()
    pickled_landscape, archive, pickled_result = pickle.loads(
        (FIXTURES / "objects.pickle").read_bytes()
    )
    result = hb.load_result(FIXTURES / "result.npz")
    for stored in (hb.read(FIXTURES / "landscape.npz"), pickled_landscape):
        assert_same_landscape(stored, landscape, np.tri(200))
    assert_same_result(pickled_result, result)
    assert (result.moves, result.settings["seed"], result.variable_names) == (20_000, 3, NAMES)
    points = json.loads((FIXTURES / "front.json").read_text())["points"]
    for front in (result.front, archive):
        assert front.solutions.tolist() == [point["solution"] for point in points]
        assert_solutions_match(landscape, front)


def fixture_model():
    """What the pickles of a model were made from. It must not change."""
    model = hb.Model(
        4, maximise=[True, False], variable_names=list("abcd"), objective_names=["gain", "cost"]
    )
    model.add_term("gain", ["a"], 3, negated=["b"])
    model.add_term("cost", ["c"], 0.5)
    model.add_table("gain", ["c", "d"], [0, 0.25, 1, 2])
    model.add_table("cost", ["c", "d"], [0, 1, 2, 3])
    model.add_hard_clause(["a"], negated=["d"])
    model.add_linear_constraint(list("abc"), [0.1, 0.2, 0.3], upper=0.3)
    return model


def with_reals(model):
    """What the files in fixtures/version2 add to it. It must not change."""
    model.add_term("gain", ["b"], 1 / 3)
    model.add_table("cost", ["c", "d"], [0, np.pi, np.e, 1])
    model.add_linear_constraint(list("bd"), 2**0.5, upper=2.5)
    return model


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_pickled_model_opens_and_goes_on(version):
    stored = pickle.loads((FIXTURES.with_name(f"version{version}") / "model.pickle").read_bytes())
    built, expected = with_reals(stored).build(), with_reals(fixture_model()).build()
    assert_same_landscape(built, expected, all_solutions(4))


def test_version_1_tells_what_may_have_been_rounded():
    stored, fresh = hb.read(FIXTURES / "reals.npz"), hb.mnk_landscape(n=6, k=1, q=None)
    assert np.array_equal(stored.evaluate(all_solutions(6)), fresh.evaluate(all_solutions(6)))
    assert (fresh.rounding <= stored.rounding).all()
    assert (stored.rounding < 1e-13).all()
    assert not hb.read(FIXTURES / "landscape.npz").rounding.any()
    result = hb.load_result(FIXTURES / "result.npz")
    assert np.array_equal(result.reference, result.mean)


def test_files_of_version_2_open_whole():
    folder, landscape = FIXTURES.with_name("version2"), with_reals(fixture_model()).build()
    pickled_landscape, archive, pickled = pickle.loads((folder / "objects.pickle").read_bytes())
    result, fresh = hb.load_result(folder / "result.npz"), hb.solve(landscape)
    for stored in (hb.read(folder / "landscape.npz"), pickled_landscape):
        assert_same_landscape(stored, landscape, all_solutions(4))
        assert np.array_equal(stored.rounding, landscape.rounding)
    assert_same_result(pickled, result)
    assert np.array_equal(archive.objectives, fresh.front.objectives)
    exported = json.loads((folder / "front.json").read_text())
    assert exported["reference"] == result.reference.tolist() == fresh.reference.tolist()


def with_names(model):
    """What the files called named.* add to fixture_model. It must not change."""
    model = hb.Model.from_landscape(model.build())
    model.add_linear("gain", {"b": 2})
    model.add_linear_constraints([[1, 0, 0, 1], [0, 1, 1, 0]], lower=1, names=["ad", ("b", "c")])
    model.fix("a", 0)
    return model


def test_stored_names_of_constraints_open_whole():
    folder, landscape = FIXTURES.with_name("version2"), with_names(fixture_model()).build()
    model = pickle.loads((folder / "named.pickle").read_bytes())
    for stored in (hb.read(folder / "named.npz"), model.build()):
        assert_same_landscape(stored, landscape, all_solutions(4))
        assert stored.constraint_names == (None, None, "ad", ("b", "c"), "a = 0")
    assert (
        hb.load_result(folder / "named.result.npz").violated == hb.solve(landscape).violated != ()
    )


def fixture_with_kinds():
    """What the files in fixtures/version3 were made from. It must not change."""
    state = hb._core.landscape_state(with_reals(fixture_model()).build())
    kinds = np.array([0, 1, 0, 1, 2], np.uint8)
    more = {"num_variables": 5, "variable_names": list("abcde"), "variable_kinds": kinds}
    return hb._core.landscape_from_state(state | more)


def test_files_of_version_3_open_whole():
    folder, landscape = FIXTURES.with_name("version3"), fixture_with_kinds()
    pickled_landscape, archive, pickled = pickle.loads((folder / "objects.pickle").read_bytes())
    for stored in (hb.read(folder / "landscape.npz"), pickled_landscape):
        assert_same_landscape(stored, landscape, all_solutions(5))
        assert stored._variable_kinds.tolist() == [0, 1, 0, 1, 2]
    assert_same_result(pickled, result := hb.load_result(folder / "result.npz"))
    assert np.array_equal(archive.objectives, hb.solve(landscape).front.objectives)
    exported = json.loads((folder / "front.json").read_text())
    assert (exported["version"], exported["mixed_spins"]) == (3, [1, 3])
    solutions = [list(result.assignment(i).values()) for i in range(len(archive))]
    assert [point["solution"] for point in exported["points"]] == solutions
    assert -1 in solutions[0]


def test_numpy_opens_a_result_without_pickle(tmp_path):
    hb.solve(fixture_landscape(), max_moves=2000).save(tmp_path / "result.npz")
    with np.load(tmp_path / "result.npz", allow_pickle=False) as arrays:
        assert all(arrays[name].dtype != object for name in arrays)
        assert json.loads(arrays["header"].tobytes())["version"] == hb._core.STATE_VERSION


def contents(stored):
    """All that it would store, as plain values."""
    if isinstance(stored, list | tuple):
        return [contents(each) for each in stored]
    if isinstance(stored, dict):
        return {key: contents(value) for key, value in stored.items()}
    if isinstance(
        stored, hb.Landscape | hb.ParetoArchive | hb.Result | hb.Model | hb.HammingBallClimber
    ):
        return type(stored), contents(stored.__getstate__())
    return repr(stored) if isinstance(stored, BaseException) else stored


def rewritten(tmp_path, name, header=(), **changes):
    with np.load(FIXTURES / name) as stored:
        arrays = {key: changes.get(key, lambda a: a)(stored[key]) for key in stored}
    text = json.dumps(json.loads(arrays["header"].tobytes()) | dict(header))
    np.savez(tmp_path / name, **arrays | {"header": np.frombuffer(text.encode(), np.uint8)})
    return tmp_path / name


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("result.npz", {"header": {"version": 99}}, "is newer than"),
        ("result.npz", {"header": {"kind": "landscape"}}, "holds a landscape"),
        ("result.npz", {"header": {"moves": "many"}}, "moves"),
        ("result.npz", {"header": {"num_variables": 9}}, "inconsistent"),
        ("result.npz", {"record_words": lambda a: a + 1000}, "inconsistent"),
        ("result.npz", {"record_lengths": lambda a: a[1:]}, "inconsistent"),
        ("result.npz", {"objectives": lambda a: a * 0}, "dominates"),
        ("result.npz", {"objectives": lambda a: a.astype(object)}, "does not hold numbers"),
        ("landscape.npz", {"header": {"version": 99}}, "is newer than"),
        ("landscape.npz", {"scope_variables": lambda a: a + 1}, "out of range"),
        ("landscape.npz", {"scope_starts": lambda a: a[::-1]}, "inconsistent"),
        ("landscape.npz", {"tables": lambda a: a - 2**62}, "overflow"),
        ("landscape.npz", {"tables": lambda a: a * 1.0}, "wrong type"),
        ("landscape.npz", {"exponents": lambda a: a + 999}, "grids"),
    ],
)
def test_damaged_and_newer_files_are_refused(tmp_path, name, damage, cause):
    load = hb.read if name == "landscape.npz" else hb.load_result
    load(rewritten(tmp_path, name))
    with pytest.raises(hb.FormatError, match=cause):
        load(rewritten(tmp_path, name, **damage))


def test_truncated_foreign_and_boastful_files_are_refused(tmp_path):
    (tmp_path / "cut.npz").write_bytes((FIXTURES / "result.npz").read_bytes()[:-200])
    np.savez(tmp_path / "foreign.npz", x=[1])
    with (
        zipfile.ZipFile(tmp_path / "boastful.npz", "w") as archive,
        archive.open("header.npy", "w") as file,
    ):
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
        )
    for name in ("cut.npz", "foreign.npz", "boastful.npz"):
        with pytest.raises(hb.FormatError, match=name):
            hb.load_result(tmp_path / name)


@pytest.mark.linux
def test_a_write_that_fails_leaves_the_earlier_file(tmp_path):
    import resource

    result, path = hb.load_result(FIXTURES / "result.npz"), tmp_path / "run.npz"
    path.write_text("earlier")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.raises(OSError, match=r"run\.npz"):
            result.save(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_regions_and_priorities_of_version_5_open_whole():
    folder = FIXTURES.with_name("version5")
    landscape, priorities = hb.read(folder / "landscape.npz"), ((2, 1, 1, 0.25), (1, -2, 0, 0))
    assert hb.solve(landscape).priorities == priorities
    within, missed = pickle.loads((folder / "results.pickle").read_bytes())
    for result in (within, hb.load_result(folder / "within.npz")):
        assert (result.lower, result.upper) == ((4, -np.inf), (np.inf, 3))
        assert (result.nearest, result.priorities) == (None, priorities)
        assert result.front.objectives.tolist() == [[7, 3], [4, 2]]
        assert np.array_equal(landscape.evaluate(result.front.solutions), result.front.objectives)
    for result in (missed, hb.load_result(folder / "missed.npz")):
        assert (result.feasible, result.exact, result.nearest) == (False, True, (12, 9))
    exported = json.loads((folder / "within.json").read_text())
    assert (exported["version"], exported["lower"], exported["upper"]) == (5, [4, None], [None, 3])


@pytest.mark.parametrize(
    "path",
    sorted(path for kind in ("npz", "pickle") for path in FIXTURES.parent.rglob(f"*.{kind}")),
    ids=lambda path: path.relative_to(FIXTURES.parent).as_posix(),
)
def test_every_stored_file_opens_and_can_be_stored_again(tmp_path, path):
    if path.suffix == ".pickle":
        stored = pickle.loads(path.read_bytes())
        np.testing.assert_equal(contents(pickle.loads(pickle.dumps(stored))), contents(stored))
        return
    with np.load(path) as arrays:
        kind = json.loads(arrays["header"].tobytes())["kind"]
    load, save = (hb.read, hb.write) if kind == "landscape" else (hb.load_result, hb.Result.save)
    save(stored := load(path), tmp_path / "again.npz")
    np.testing.assert_equal(contents(load(tmp_path / "again.npz")), contents(stored))


def test_every_version_of_the_format_has_fixtures():
    folders = {folder.name for folder in FIXTURES.parent.iterdir()}
    assert folders >= {f"version{i}" for i in range(1, hb._core.STATE_VERSION + 1)}


def test_a_result_that_lacks_any_field_is_refused_or_whole():
    result = hb.load_result(FIXTURES.with_name("version5") / "within.npz")
    state, refused = result.__getstate__(), set()
    for key in state:
        copy = hb.Result.__new__(hb.Result)
        try:
            copy.__setstate__({name: state[name] for name in state if name != key})
        except (ValueError, TypeError):
            refused.add(key)
    assert set(state) - refused == {"proof", "lp_failure", "sat_failure", "violated"}
