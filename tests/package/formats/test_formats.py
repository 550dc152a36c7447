import bz2
import contextlib
import gzip
import io
import json
import lzma
import re
import zipfile

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from hammingball._formats import FORMATS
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
    "lzma": lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE),
    "bz2": lambda text: bz2.compress(text.encode()),
}


def assert_is_sample(landscape, sample):
    x = all_solutions(3).tolist()
    assert landscape.maximise == sample.maximise
    assert np.allclose(landscape.evaluate(x), [sample.objectives(*bits) for bits in x])
    assert landscape.is_feasible(x).tolist() == [bool(sample.feasible(*bits)) for bits in x]


@pytest.mark.parametrize(
    ("name", "style"),
    [
        (name, style)
        for name, sample in SAMPLES.items()
        for style, saved in SAVED_AS.items()
        if style == "clean" or saved(sample.text) != sample.text.encode()
    ],
)
def test_files_as_people_save_them_mean_the_same(read, name, style):
    sample = SAMPLES[name]
    assert_is_sample(read(SAVED_AS[style](sample.text), sample.suffix, **sample.options), sample)


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"biqmac", "mqlib"}))
def test_the_content_tells_the_format(monkeypatch, read, name):
    assert_is_sample(read(SAMPLES[name].text, ".json"), SAMPLES[name])
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAMPLES[name].text.encode())))
    assert_is_sample(hb.read("-"), SAMPLES[name])


@pytest.mark.parametrize("suffix", ["", ".txt", ".0"])
def test_a_diagonal_entry_anywhere_makes_the_reader_ask(read, suffix):
    path = "".join(f"{v} {v + 1} 1\n" for v in range(1, 2000))
    assert read(f"2000 1999\n{path}", suffix).maximise == (True,)
    for weight in (1, 5):
        looped = f"2000 2000\n{path}7 7 {weight}\n"
        for options in ({}, {"maximise": True}):
            with pytest.raises(hb.FormatError, match=r"line 2001.*biqmac.*mqlib.*gset"):
                read(looped, suffix, **options)
        for graph in (read(looped, ".mc"), read(looped, suffix, format="gset")):
            assert graph.evaluate(np.arange(2000) % 2) == 1999


def test_a_qubo_takes_its_direction_from_the_user(read):
    sample = SAMPLES["mqlib"]
    assert_is_sample(read(sample.text, maximise=True), sample)
    with pytest.raises(hb.FormatError, match="direction"):
        read(sample.text)
    with pytest.raises(hb.FormatError, match="direction"):
        read("3 1\n1 2 5\n", ".qubo")
    with pytest.raises(hb.FormatError, match="direction"):
        read(sample.text, ".mc")
    with pytest.raises(hb.FormatError, match="--format"):
        read("3 2\n1 2 0\n2 3 0\n", ".cnf")


def test_clauses_without_a_header_are_not_taken_for_weighted_ones(read):
    text = "1 2 0\n2 -1 0\n1 -2 0\n"
    for suffix in ("", ".cnf", ".txt"):
        with pytest.raises(hb.FormatError, match="as cnf or wcnf"):
            read(text, suffix)
    assert read(text, format="cnf").evaluate(all_solutions(2)).ravel().tolist() == [1, 1, 1, 0]
    assert read(text, ".wcnf").evaluate(all_solutions(2)).ravel().tolist() == [1, 3, 1, 3]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("p cnf 2 2\n1 -2 0\n1 2\n", [1, 0, 1, 0]),
        ("p wcnf 2 2 9\n3 1 0\n4 -1\n2", [3, 4, 3, 0]),
        ("2 0\n3 -1 0\nh 1 2 0\n", [2, 5, 2, 5]),
        ("* #variable = 2 #constraint = 0\nmin: 3 x1 ;\n", [0, 3, 0, 3]),
        ("min: 3 x0 +4 ~x1 ;\n", [4, 7, 0, 3]),
        ("min: 3 a[1,2] +4 ~max a[1,2];\n", [0, 7, 0, 3]),
        ("min: 3 y7 +4 Y7;\n", [0, 3, 4, 7]),
        ("max 2x+3y\nst\nx-y=<1\nbin x y\nsemi\nend", [0, 2, 3, 5]),
        ("min\n - -bin + 2 end\nBinaries\nbin\nend\nEnd\n", [0, 1, 2, 3]),
        ("min\n max: a[-1] + 2 st\nst\nBinaries a[-1] st\nEnd\n", [0, 1, 2, 3]),
        (
            "ROWS\n N f\nCOLUMNS\n x f 1\n y f 2\nRHS\n f -1\nBOUNDS\n BV x\n BV y 1\nENDATA",
            [1, 2, 3, 4],
        ),
        (
            "ROWS\n N f\nCOLUMNS\n x f 0\n y f 0\nBOUNDS\n UI x 1\n BV y\n"
            "QMATRIX\n x y 3\n y x 3\n y y 2\nENDATA",
            [0, 0, 1, 4],
        ),
        ("1 b 1 a >= 1;\nmin: 3 a;\n", [0, 0, 3, 3]),
    ],
)
def test_dialects_that_other_tools_read(read, text, values):
    assert read(text).evaluate(all_solutions(2)).ravel().tolist() == values


def test_opb_keeps_any_number_of_names(read):
    names = [f"{'n' * 40}_{i}_" for i in range(600)]
    landscape = read(f"max: {' '.join(f'+{i} {name}' for i, name in enumerate(names))};")
    assert landscape.variable_names == tuple(names)
    assert landscape.evaluate(np.eye(600)).ravel().tolist() == list(range(600))
    assert read("min: 1 x2 1 x0;").variable_names == ("x0", "x1", "x2")


def graph_of(nodes, links, **flags):
    edges = [dict(zip(("source", "target", "weight", "key"), link, strict=False)) for link in links]
    return json.dumps({"nodes": [{"id": node} for node in nodes], "links": edges} | flags)


def test_nested_tuples_are_node_names(read):
    a, b = ((0, 1), 2), ((0, (1,)), 2)
    assert read(graph_of([a, b], [(a, b, 1)])).variable_names == (a, b)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("multigraph", [False, True])
def test_repeated_links_count_as_in_networkx(read, directed, multigraph):
    links = [(0, 1, 3), (1, 0, 3), (0, 1, 3), (0, 1, 3, "k"), (0, 1, 3, "k")]
    text = graph_of([0, 1], links, directed=directed, multigraph=multigraph)
    graph = nx.node_link_graph(json.loads(text), edges="links")
    assert read(text).evaluate([0, 1]) == graph.size("weight")
    with pytest.raises(hb.FormatError, match="another weight"):
        read(graph_of([0, 1], [(0, 1, 3), (0, 1, 4)], multigraph=False))


def zipped(text):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("a.cnf", text)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("* #variable= 1\nsoft: 6 ;\n[2] +1 x1 >= 1 ;\n", "WBO"),
        ("[2] +1 x1 >= 1 ;\n", "WBO"),
        ("c graph\np edge 2 1\ne 1 2\n", "DIMACS graphs"),
        (zipped(SAMPLES["cnf"].text), "zip archives"),
        (b"\x28\xb5\x2f\xfd....", "Zstandard"),
    ],
    ids=range(5),
)
def test_what_is_not_supported_is_named(read, content, cause):
    with pytest.raises(hb.FormatError, match=f"{cause}.* not supported"):
        read(content)


@pytest.mark.parametrize("top", [2**53 + 1, 2**63 - 1, 10**40])
def test_weights_are_compared_with_top_digit_by_digit(read, top):
    text = f"p wcnf 2 3 {top}\n{top} 1 0\n{top + 1} 2 0\n%d -1 0\n"
    assert read(text % 7).num_constraints == 2
    with pytest.raises(hb.FormatError, match=r"line 4.*overflow"):
        read(text % (top - 1))


@pytest.mark.parametrize(
    "row",
    [
        f"{10**16} x1 +1 x2 >= {10**16 + 1};",
        f"{2**52 + 1} x1 {2**52 + 1} x2 >= {2**53 + 3};",
        "1e17 x1 +0.5 x2 >= 1;",
    ],
)
def test_a_row_that_cannot_be_kept_is_refused_with_its_line(read, row):
    with pytest.raises(hb.FormatError, match="line 2"):
        read(f"min: 0.5 x1 +1 x2 ;\n{row}\n")


def test_node_ids_written_with_a_point_are_still_numbers(read):
    text = re.sub(r'("id": \d)', r"\1.0", SAMPLES["nodelink"].text)
    assert_is_sample(read(text), SAMPLES["nodelink"])


def test_mubqp_may_lack_its_header(read):
    text = SAMPLES["mubqp"].text.partition("matrices")[2]
    for landscape in (read(text, ".dat"), read(text, ".mubqp"), read(text, format="mubqp")):
        assert_is_sample(landscape, SAMPLES["mubqp"])
    for suffix in ("", ".txt", ".edgelist"):
        with pytest.raises(hb.FormatError, match="--format"):
            read(text, suffix)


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
        ("cnf", " 0\n-3 0\n", "", 6, "truncated"),
        ("cnf", "-3 0\n", "-4 0\n", 7, "-4 is out of range"),
        ("cnf", "3 4\n", "3 5\n", 7, "promises 5 clauses"),
        ("wcnf", "4 -1", "-4 -1", 4, "not negative"),
        ("wcnf 2022", "4 -1 0", "4 -1 0 2 0", 2, "a literal"),
        ("wcnf 2022", "3 -2", "9007199254740993 -2", 5, "overflow"),
        ("mcnf", "o1 2", "o0 2", 3, "an objective from 1"),
        ("mcnf", "o1 2 -1 0", "o1 0", 3, "a weight"),
        ("opb", "<= 2 ;", "<= 2", 5, "truncated"),
        ("opb", ">=1;", ">1;", 4, "'>='"),
        ("opb", "max: 1 x2 ;", "max: 1 x2", 4, "';' missing"),
        ("opb", "#constraint= 2", "#constraint= 3", 5, "promises 3"),
        ("opb", "+2 x1", "+2 x900000000", 2, "out of range"),
        ("opb", "+2 x1", "+2 xl", 2, "promises 2 variables"),
        ("opb", "+2 x1", "+2 x1 nan x2", 2, "NaN"),
        ("opb", "+2 x1", "+2 x1-1 x2", 2, "a literal"),
        ("opb", "+2 x1", "+2 x1,", 2, "a literal"),
        ("opb", "+2 x1", "+2 x1 l x2", 2, "a term"),
        ("opb", "+2 x1", "+9007199254740993.0 x1", 2, "overflow"),
        ("opb", "+2 x1", "+2 x1*x2", 2, "a literal"),
        ("lp", "End\n", "", 13, "truncated"),
        ("lp", "End\n", "End\nmore\n", 15, "nothing after"),
        ("lp", "2 a - b", "2,5 a - b", 3, "decimal point"),
        ("lp", "2 a - b", "nan a - b", 3, "NaN"),
        ("lp", "2 a - b", "1e999 a - b", 3, "beyond the range"),
        ("lp", "2 a - b", "9007199254740993 a - b", 3, "overflow"),
        ("lp", "2 a - b", "2 a b", 3, "'\\+' or '-'"),
        ("lp", "^ 2", "^ 3", 3, "found '\\^'"),
        ("lp", "] / 2", "] / 4", 3, "found '/'"),
        ("lp", "a + 2 b[1] >= 1", "a >= 2 b[1]", 6, "end the line"),
        ("lp", "a + 2 b[1] >= 1", "a <> 1", 6, "found '<>'"),
        ("lp", " <= 4\n", "\n", 8, "a relation and a number"),
        ("lp", " <= 4\n", " >= 4\n", 7, "the same relation"),
        ("lp", "0 <= c <= 1", "c 1", 9, "a bound"),
        ("lp", "End", "Semi-continuous\n a\nEnd", 14, "which has 'a'"),
        ("mps", "ENDATA\n", "", 25, "truncated"),
        ("mps", " MAX", " UP", 4, "'MIN' or 'MAX'"),
        ("mps", " N two", " N one", 8, "two rows"),
        ("mps", "c limit 1", "c limits 1", 14, "the name of a row"),
        ("mps", "c limit 1", "c limit 1,5", 14, "decimal point"),
        ("mps", "c limit 1", "c limit NaN", 14, "NaN"),
        ("mps", "c limit 1", "c limit 1 one", 14, "rows with values"),
        (
            "mps",
            "c limit 1",
            "c limit 1e17 one 1\n M 'MARKER' 'INTORG'\n d limit 0.5",
            14,
            "constraint",
        ),
        ("mps", "R limit 2 two 5", "R limit 2\n Q two 5", 17, "second set"),
        ("mps", "S limit 1", "S one 1", 18, "cannot have this entry"),
        ("mps", "c limit 1", "c limit 1\n a one 2", 15, "'a' in 'one' comes twice"),
        ("mps", "BV B c", "BV B c\n UP B a 0", 23, "UP bound of 'a' comes twice"),
        ("mps", "b b 5", "a c 3", 25, "comes twice"),
        ("mps", "ENDATA", "ENDATA\nNAME test\nQUADOBJ\n a b 1\nENDATA", 28, "no further section"),
        ("mps", "ROWS", "OBJNAME limit\nROWS", None, "'limit', which is no N row"),
        ("mps", "BV B c", "SC B c 1", 22, "'c' is semi-continuous"),
        ("mps", "b b 5", "b d 5", 25, "the name of a column"),
        ("mps", "b b 5", "c a 3", 25, "both triangles"),
        ("mps", "QUADOBJ", "PWLOBJ", 23, "section 'PWLOBJ'"),
        ("mps", "QUADOBJ", "QSECTION one", 23, "section 'QSECTION'"),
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


@pytest.mark.parametrize("name", FORMATS)
def test_a_lone_word_is_refused_by_every_reader(read, name):
    for word in ("p", ";", "min", "end", "ENDATA"):
        with pytest.raises(hb.FormatError):
            read(word, format=name)


def test_the_end_mark_of_satlib_alone_is_a_formula_without_clauses(read):
    assert read("%", format="cnf").num_subfunctions == 0


def test_compressed_files_that_are_cut_short_or_swell_are_refused(read):
    with pytest.raises(hb.FormatError, match="truncated"):
        read(gzip.compress(SAMPLES["cnf"].text.encode())[:-9])
    with pytest.raises(hb.FormatError, match="swells past the limit"):
        read(gzip.compress(b" " * 2**22) * 40)


@given(seeds)
def test_mangled_files_are_read_or_refused_cleanly(read, tally, seed):
    rng = np.random.default_rng(seed)
    for sample in SAMPLES.values():
        words = re.findall(r"\s+|\S+", sample.text)
        words[rng.integers(len(words))] = rng.choice([*words, "", "-1", "1e30", "0.5", "\n"])
        landscape = None
        with contextlib.suppress(hb.FormatError):
            landscape = read("".join(words), sample.suffix, **sample.options)
        if tally(landscape):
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


def test_written_rmnk_keeps_thirds_and_roots(tmp_path):
    tables = np.random.default_rng(0).integers(0, 9, (4, 2, 2)) * [1 / 3, 2**0.5]
    landscape, x = hb.Landscape(np.arange(4)[:, None], tables), all_solutions(4)
    hb.write(landscape, tmp_path / "out.dat")
    assert np.allclose(hb.read(tmp_path / "out.dat").evaluate(x), landscape.evaluate(x), rtol=1e-14)


def test_letters_that_share_a_byte_with_the_no_break_space_stay_whole(read):
    text = "max: 1 voilà\N{NO-BREAK SPACE}+2 Šárka;"
    assert read(text.encode()).variable_names == ("voilà", "Šárka")
