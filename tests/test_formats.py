import bz2
import contextlib
import gzip
import io
import lzma
import re

import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from reference import all_solutions, as_set, random_solutions, seeds
from samples import SAMPLES

pytestmark = pytest.mark.engine
SAVED_AS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.replace("comment", "café \x85 à").encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n  ")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "upper case": lambda text: (text if text[0] == "{" else text.upper()).encode(),
    "scientific": lambda text: re.sub(r"(?<=[ +-])([45])(?=\s)", r"0.\1E+1", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
}


@pytest.fixture
def read(tmp_path):
    def read_content(content, suffix="", **options):
        path = tmp_path / f"instance{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return hb.read(path, **options)

    return read_content


def assert_is_sample(landscape, sample):
    x = all_solutions(3).tolist()
    assert landscape.maximise == sample.maximise
    assert np.allclose(landscape.evaluate(x), [sample.objectives(*bits) for bits in x])
    assert landscape.is_feasible(x).tolist() == [bool(sample.feasible(*bits)) for bits in x]


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("style", SAVED_AS)
def test_files_as_people_save_them_mean_the_same(read, name, style):
    sample = SAMPLES[name]
    assert_is_sample(read(SAVED_AS[style](sample.text), sample.suffix), sample)


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"gset"}))
def test_the_content_tells_the_format(monkeypatch, read, name):
    assert_is_sample(read(SAMPLES[name].text, ".json"), SAMPLES[name])
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAMPLES[name].text.encode())))
    assert_is_sample(hb.read("-"), SAMPLES[name])


def test_an_ambiguous_file_lists_the_candidates(read):
    with pytest.raises(hb.FormatError, match=r"--format.*gset, biqmac$"):
        read(SAMPLES["gset"].text)
    assert_is_sample(read(SAMPLES["gset"].text, format="gset"), SAMPLES["gset"])


def test_node_ids_written_with_a_point_are_still_numbers(read):
    text = re.sub(r'("id": \d)', r"\1.0", SAMPLES["nodelink"].text)
    assert_is_sample(read(text), SAMPLES["nodelink"])


def test_mubqp_may_lack_its_header(read):
    assert_is_sample(read(SAMPLES["mubqp"].text.partition("matrices")[2]), SAMPLES["mubqp"])


def test_a_file_of_several_problems_needs_a_choice(read):
    text = "2\n1 1\n1 1 5\n2 1\n1 2 7\n"
    assert read(text, problem=2).evaluate([1, 1]) == 14
    for problem in (None, 3):
        with pytest.raises(hb.FormatError, match=r"holds 2 problems.*--problem"):
            read(text, problem=problem)


def test_several_files_give_several_objectives(tmp_path):
    names = ["rmnk", "wcnf", "qubo"]
    for name in names:
        (tmp_path / name).write_text(SAMPLES[name].text)
    paths, x = [tmp_path / name for name in names], all_solutions(3)
    expected = np.hstack([hb.read(path).evaluate(x) for path in paths])
    assert hb.read(paths).maximise == (True, True, False, False)
    assert np.array_equal(hb.read(paths, maximise=False).evaluate(x), expected)
    assert np.array_equal(hb.read(paths).is_feasible(x), x[:, :2].any(axis=1))
    (tmp_path / "small").write_text("p cnf 2 1\n1 0\n")
    with pytest.raises(hb.FormatError, match=r"small: it has 2 variables, but .*rmnk has 3"):
        hb.read([*paths, tmp_path / "small"])


def test_named_nodes_are_matched_by_name_across_files(tmp_path):
    for order in ("abc", "cab"):
        nodes = ", ".join(f'{{"id": "{name}"}}' for name in order)
        (tmp_path / order).write_text(
            f'{{"nodes": [{nodes}], "edges": [{{"source": "a", "target": "b"}}]}}'
        )
    values = hb.read([tmp_path / "abc", tmp_path / "cab"]).evaluate(all_solutions(3))
    assert np.array_equal(values[:, 0], values[:, 1])


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "cause"),
    [
        ("rmnk", "9 1.5\n", "", 12, "truncated"),
        ("rmnk", "9 1.5\n", "9 1.5\n1\n", 14, "goes on"),
        ("rmnk", "0.3", "0,3", 9, "decimal point"),
        ("rmnk", "0.6", "NaN", 11, "NaN"),
        ("rmnk", "0.6", "1e999", 11, "beyond the range"),
        ("rmnk", "1 1\n", "1 3\n", 5, "3 is out of range"),
        ("rmnk", "2 3 0", "2 9000000000 0", 2, "at most 100,000,000"),
        ("mubqp", "2 3 0.8", "2 90000000 0.8", 12, "truncated"),
        ("gset", "3 2\n", "3 4000000000\n", 3, "promises 4000000000"),
        ("gset", "3 2\n", "3 1\n", 3, "goes on"),
        ("gset", "2 3 -1", "0 3 -1", 3, "0 is out of range"),
        ("gset", "2 3 -1", "2.5 3 -1", 3, "2.5 is out of range"),
        ("gset", "2 3 -1", "2 3", 3, "expected 3 numbers"),
        ("nodelink", "-0.5", "NaN", 3, "NaN"),
        ("nodelink", '"source": 2', '"source": 5', 4, "5 is not a node"),
        ("nodelink", "\n]}\n", "", 4, "truncated"),
        ("qubo", "3 1 2", "3 2 1", 2, "2 diagonal entries"),
        ("orlib", "1\n3 2", "2\n3 2", 4, "truncated"),
        ("biqmac", "2 2 -4", "3 1 5", 3, "both triangles"),
        ("cnf", "-3 0\n", "-3", 7, "truncated"),
        ("cnf", "-3 0\n", "-4 0\n", 7, "-4 is out of range"),
        ("cnf", "3 4\n", "3 5\n", 7, "promises 5 clauses"),
        ("wcnf", "4 -1", "-4 -1", 4, "not negative"),
        ("wcnf 2022", "4 -1 0", "4 -1 0 2 0", 2, "a literal"),
        ("wcnf 2022", "3 -2", "9007199254740993 -2", None, "overflow"),
        ("mcnf", "o1 2", "o0 2", 3, "an objective from 1"),
        ("mcnf", "o1 2 -1 0", "o1 0", 3, "a weight"),
        ("opb", "<= 2 ;", "<= 2", 5, "truncated"),
        ("opb", ">=1;", ">1;", 4, "'>='"),
        ("opb", "max: 1 x2 ;", "max: 1 x2", 4, "';' missing"),
        ("opb", "#constraint= 2", "#constraint= 3", 5, "promises 3"),
        ("opb", "+2 x1", "+2 x0", 2, "out of range"),
        ("knapsack", "3 items", "90000000 items", 14, "'item'"),
        ("knapsack", "5.5", "5,5", 4, "decimal point"),
    ],
)
def test_a_fault_is_reported_with_file_line_and_cause(read, name, old, new, line, cause):
    with pytest.raises(hb.FormatError, match=cause) as caught:
        read(SAMPLES[name].text.replace(old, new), SAMPLES[name].suffix)
    assert caught.value.line == line
    assert "instance" in str(caught.value)


@pytest.mark.parametrize(
    "content", [b"", b"c\n", b"\0" * 99, b"hello", b"\xff\xfe1", b"{" * 99_999, b"PK"]
)
def test_what_is_no_instance_is_refused(read, content):
    with pytest.raises(hb.FormatError):
        read(content)


def test_compressed_files_that_are_cut_short_or_swell_are_refused(read):
    with pytest.raises(hb.FormatError, match="truncated"):
        read(gzip.compress(SAMPLES["cnf"].text.encode())[:-9])
    with pytest.raises(hb.FormatError, match="swells past the limit"):
        read(gzip.compress(b" " * 2**22) * 40)


@given(seeds)
def test_mangled_files_are_read_or_refused_cleanly(read, seed):
    rng = np.random.default_rng(seed)
    for sample in SAMPLES.values():
        words = re.findall(r"\s+|\S+", sample.text)
        words[rng.integers(len(words))] = rng.choice([*words, "", "-1", "1e30", "0.5", "\n"])
        with contextlib.suppress(hb.FormatError):
            landscape = read("".join(words), sample.suffix)
            assert np.isfinite(landscape.evaluate(np.ones(landscape.num_variables))).all()


def test_products_in_opb_constraints_guide_the_sweep(read):
    pairs = " ".join(f"+1 x{i} ~x{i + 1}" for i in range(1, 12))
    goal = " ".join(f"+{i} x{i}" for i in range(1, 13))
    landscape = read(f"max: {goal};\n{pairs} = 4;\n")
    x = all_solutions(12)
    best = (x @ np.arange(1, 13))[(x[:, :-1] * (1 - x[:, 1:])).sum(axis=1) == 4].max()
    for algorithm in ("sweep", "exact"):
        assert as_set(
            hb.solve(landscape, algorithm=algorithm, max_moves=50_000).front.objectives
        ) == {(best,)}


@pytest.mark.parametrize("q", [100, None])
def test_written_rmnk_keeps_the_values(tmp_path, read, q):
    for landscape in (hb.mnk_landscape(n=30, q=q, model="random"), read(SAMPLES["rmnk"].text)):
        hb.write(landscape, tmp_path / "out.dat")
        x = random_solutions(landscape.num_variables)
        assert np.allclose(
            hb.read(tmp_path / "out.dat").evaluate(x), landscape.evaluate(x), rtol=1e-12
        )
    with pytest.raises(ValueError, match=r"use \.npz"):
        hb.write(hb.maxsat_landscape(10), tmp_path / "out.dat")
