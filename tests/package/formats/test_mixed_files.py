"""LP, MPS and .npz files with integers, reals and logical constraints."""

import contextlib
import math
import re

import highspy
import numpy as np
import pytest
from hypothesis import given

import hammingball as hb
from drafts import Draft, Rule
from reference import seeds

LP = """Minimize
 cost: b + 2 c + 3 i + 4 j + 5 u + 6 v
Subject To
 need: i + j <= 3
 off: b = 0 -> 2 i - u <= 2
 on: c = 1
   -> - v + j <= 0
Bounds
 -2 <= i <= 3
 u free
 0.5 <= v <= 2.5
Binaries
 b c
Generals
 i j
SOS
 one: S1 :: i:1 j : 2
   u:0
General Constraints
 top: v = MAX ( i , j , 0.5 )
 low: u = MIN(i,
   j, -1, 4)
 size: j = ABS ( i )
 both: b = AND ( b , c )
 any: c = OR ( b , c )
End
"""
MPS = """NAME
ROWS
 N cost
 L need
 L off
 L on
COLUMNS
 M 'MARKER' 'INTORG'
 b cost 1
 c cost 2
 i cost 3 need 1
 i off 2
 j cost 4 need 1
 j on 1
 M 'MARKER' 'INTEND'
 u cost 5 off -1
 v cost 6 on -1
RHS
 R need 3 off 2
BOUNDS
 BV B b
 LO B i -2
 UP B i 3
 LI B j 0
 FR B u
 LO B v 0.5
 UP B v 2.5
SOS
 S1 one
    i 1
    j 2
    u 0
INDICATORS
 IF off b 0
 IF on c 1
GENCONS
 MAX top
    v
    i
    j
    0.5
 MIN low
    u
    i
    j
    -1
 ABS size
    j
    i
 AND both
    b
    b
    c
 OR any
    c
    b
    c
ENDATA
"""
TEXTS = {".lp": LP, ".mps": MPS}


def meaning_of_the_texts():
    def of(names):
        return {(name,): 1 for name in names}

    draft = Draft(0, d=1)
    draft.maximise, draft.goals = [False], [{(name,): i for i, name in enumerate("bcijuv", 1)}]
    draft.rules = {
        "need": Rule("sum", of("ij"), 3),
        "off": Rule("indicator", {("i",): 2, ("u",): -1}, 2, "b", 0),
        "on": Rule("indicator", {("v",): -1, ("j",): 1}, 0, "c", 1),
        "one": Rule("sos1", of("iju")),
        "top": Rule("max", of("ij"), 0.5, "v"),
        "low": Rule("min", of("ij"), -1, "u"),
        "size": Rule("abs", of("i"), 0, "j"),
        "both": Rule("min", of("bc"), 1, "b"),
        "any": Rule("max", of("bc"), 0, "c"),
    }
    draft.points += [x | {"u": -1} for x in draft.points]
    return draft


@pytest.mark.parametrize("suffix", TEXTS)
@pytest.mark.parametrize(
    "change",
    [
        str,
        lambda text: re.sub(r"(?m)^ +", "", text),
        lambda text: re.sub(r"(?m)^", "   ", text),
        lambda text: text.replace("\n", " \r\n\r\n").replace(" ", "\t"),
        str.lower,
    ],
)
def test_every_kind_of_row_is_read(read, suffix, change):
    meaning_of_the_texts().check(read(change(TEXTS[suffix]), suffix))


@pytest.mark.parametrize(
    ("suffix", "old", "new", "line", "cause"),
    [
        (".lp", "b = 0 ->", "i = 0 ->", 5, "'i' must be binary as an indicator"),
        (".lp", "b = 0 ->", "b = 2 ->", 5, "must begin like 'b = 1 ->'"),
        (".lp", "b = 0 ->", "b >= 1 ->", 5, "must begin like 'b = 1 ->'"),
        (".lp", "b = 0 ->", "b = 0 <->", 5, "'<->' is not supported"),
        (".lp", "b = 0 ->", "b = 0 <-", 5, "expected"),
        (".lp", "b = 0 ->", "u + b = 0 ->", 5, "at the start of a constraint"),
        (".lp", "b = 0 ->", "b = 0 -> c = 1 ->", 5, "at the start of a constraint"),
        (".lp", "Bounds", " b = 1 ->\nBounds", 8, "at the start of a constraint"),
        (".lp", "+ 6 v", "b = 1 -> v", 2, "expected"),
        (".lp", "S1 ::", "S2 ::", 17, "'one' is of type SOS2"),
        (".lp", "u:0", "i:3", 18, "'i' comes twice"),
        (".lp", "u:0", "u:0,5", 18, "a set such as"),
        (".lp", "u:0", "u", 18, "a set such as"),
        (".lp", "ABS ( i )", "PWL ( i ) : (0, 1) (1, 2)", 23, "'size' is of type PWL"),
        (".lp", "ABS ( i )", "NORM ( 1 ) ( i , u )", 23, "'size' is of type NORM"),
        (".lp", "j = ABS ( i )", "( POLY ) j = i ^ 3", 23, "'size: .* is not supported"),
        (".lp", "ABS ( i )", "ABS ( i , u )", 23, "ABS takes one variable"),
        (".lp", "ABS ( i )", "ABS ( i ) + 1", 23, "is not supported"),
        (".lp", "ABS ( i )", "MAX ( 2 i , u )", 23, "found '2 i'"),
        (".lp", "ABS ( i )", "MAX ( -i , u )", 23, "found '-i'"),
        (".lp", "ABS ( i )", "MAX ( i , nan )", 23, "NaN"),
        (".lp", "ABS ( i )", "ABS ( i", 23, "never closed"),
        (".lp", "OR ( b", "OR ( u", 25, "'u' must be binary in OR"),
        (".lp", "SOS", "Semi-continuous\n v\nSOS", 16, "'Semi-continuous', which has 'v'"),
        (".mps", "S1 one", "S2 one", 29, "'one' is of type SOS2"),
        (".mps", " S1 one\n", "", 29, "expected 'S1'"),
        (".mps", "u 0\n", "w 0\n", 32, "the name of a column"),
        (".mps", "u 0\n", "i 3\n", 32, "'i' comes twice"),
        (".mps", "IF off b", "FF off b", 34, "'off' is of type FF"),
        (".mps", "IF off b", "IF off i", 34, "'i' must be binary"),
        (".mps", "IF off b", "IF cost b", 34, "objective 'cost' cannot have"),
        (".mps", "off b 0", "off b 2", 34, "0 or 1"),
        (".mps", "IF on", "IF off", 35, "'off' has a second indicator"),
        (".mps", "ABS size", "PWL size", 47, "'size' is of type PWL"),
        (".mps", "ABS size", "NORM 1 size", 47, "'size' is of type NORM"),
        (".mps", "    -1\n", "    w\n", 46, "the name of a column"),
        (".mps", "UP B v", "SC B v", 27, "'v' is semi-continuous"),
    ],
)
def test_a_fault_is_reported_with_its_line(read, suffix, old, new, line, cause):
    assert TEXTS[suffix].count(old) == 1
    with pytest.raises(hb.FormatError, match=cause) as caught:
        read(TEXTS[suffix].replace(old, new), suffix)
    assert caught.value.line == line


@given(seeds)
def test_mangled_files_are_read_or_refused_cleanly(read, tally, seed):
    rng = np.random.default_rng(seed)
    for suffix, text in [*TEXTS.items()] * 4:
        words, landscape = re.findall(r"\s+|\S+", text), None
        others = [*words, *["", "-1", "1e30", "inf", "\n", "->"] * 9]
        words[rng.integers(len(words))] = rng.choice(others)
        with contextlib.suppress(hb.FormatError):
            landscape = read("".join(words), suffix)
        if tally(landscape):
            assert np.isfinite(landscape.evaluate(np.ones(landscape.num_variables))).all()


def test_names_in_general_constraints_may_have_commas_or_be_keywords(read):
    rows = "General Constraints\n t(1) = MAX(x[0,1], y(2,3),\n end , 2)\n"
    landscape = read(f"Minimize\n t(1)\nSubject To\n{rows}End\n", ".lp")
    assert landscape.variable_names == ("t(1)", "x[0,1]", "y(2,3)", "end")
    assert landscape.is_feasible([[5, 1, 3, 5], [2, 0, 0, 0], [3, 0, 0, 0]]).tolist() == [1, 1, 0]


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ("", (0, 1)),
        ("LO B x 0", (0, math.inf)),
        ("LO B x 2", (2, math.inf)),
        ("PL B x", (0, math.inf)),
        ("MI B x", (-math.inf, math.inf)),
        ("UP B x 1e30", (0, math.inf)),
        ("UP B x -2", (-math.inf, -2)),
        ("LO B x 0\n UP B x -2", (0, -2)),
    ],
)
def test_the_bounds_of_an_integer_column_are_as_written(read, bounds, expected):
    columns = " M 'MARKER' 'INTORG'\n x o 1\n M 'MARKER' 'INTEND'\n y o 1"
    landscape = read(f"ROWS\n N o\nCOLUMNS\n{columns}\nBOUNDS\n {bounds}\nENDATA\n", ".mps")
    assert [*zip(landscape.lower, landscape.upper, strict=True)] == [expected, (0, math.inf)]


def test_the_stand_ins_of_writers_leave_a_mixed_model(read):
    rows = "Subject To\n r: x + Rgr = 2\nBounds\n Rgr <= 1\n Constant = 1\n"
    landscape = read(f"Minimize\n x + 3 Constant\n{rows}End\n", ".lp")
    assert (landscape.variable_names, landscape.evaluate([1.5])) == (("x",), 4.5)
    assert landscape.is_feasible([[0.5], [1.5], [2.5]]).tolist() == [False, True, False]


def test_a_mixed_file_of_or_tools_keeps_its_equalities(read):
    text = (
        "\\ Generated by MPModelProtoExporter\nMinimize\n x\nSubject To\n 0.333333 x - y = 0\nEnd"
    )
    assert read(text, ".lp").is_feasible([[1e6, 333333], [1e6, 333340]]).tolist() == [True, False]


@pytest.mark.parametrize("suffix", ["npz", "mps", "mop.gz"])
@given(seed=seeds)
def test_a_written_file_is_the_same_model(tally, tmp_path, suffix, seed):
    draft = Draft(seed, d=1 + seed % 3).with_linear_rules()
    hb.write(draft.model().build(), path := tmp_path / f"a.{suffix}")
    if tally((again := hb.read(path)).num_variables == 6):  # Products of binaries may add some.
        draft.check(again)


def test_products_of_binaries_and_in_constraints_are_written(read, tmp_path):
    goals = "Maximize multi-objectives\n one:\n [ 2 a * b + 3 n ^ 2 ]\n two:\n [ a * n ]\n"
    rows = "Subject To\n r: [ n ^ 2 + 2 a * n ] <= 10\nBounds\n n <= 9\n"
    rows += "Binaries\n a b\nGenerals\n n\nEnd"
    read_as = read(goals + rows, ".lp", maximise=[True, False])
    hb.write(read_as, tmp_path / "a.mps")
    again = hb.read(tmp_path / "a.mps")
    x = [[1, 1, 2, 1], [1, 1, 2, 0], [1, 0, 3, 0], [0, 0, 3, 0]]
    assert again.evaluate(x).tolist() == [[14, 2], [12, 2], [27, 3], [27, 0]]
    assert again.is_feasible(x).tolist() == [True, False, False, True]


def test_columns_named_like_numbers_or_headings_survive_in_general_constraints(tmp_path):
    model = hb.Model(4, variable_names=["2", "RHS", "S1", "ABS"], upper=9)
    model.add_maximum("RHS", ["S1", "ABS"], 2)
    model.add_sos1(["S1", "2"])
    hb.write(model.build(), tmp_path / "a.mps")
    x = [[7, 2, 0, 0], [7, 7, 0, 0], [0, 5, 3, 5], [1, 5, 3, 5]]
    assert hb.read(tmp_path / "a.mps").is_feasible(x).tolist() == [True, False, True, False]


@given(seeds)
def test_highs_sees_the_same_columns_in_a_written_file(tmp_path, seed):
    landscape = Draft(seed, degree=1, d=1, logic=[]).model().build()
    hb.write(landscape, path := tmp_path / "a.mps")
    (solver := highspy.Highs()).silent()
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    lp, x = solver.getLp(), np.arange(6)
    assert (list(lp.col_lower_), list(lp.col_upper_)) == ([*landscape.lower], [*landscape.upper])
    assert list(map(int, lp.integrality_)) == landscape.integer.tolist()
    assert x @ lp.col_cost_ + lp.offset_ == landscape.evaluate(x)


def test_what_a_format_cannot_hold_is_refused_by_name(tmp_path):
    cubic, logical = hb.Model(1, variable_names=["n"], upper=5), hb.Model(2)
    cubic.add_term(0, ["n"] * 3, 1)
    logical.add_sos1([0, 1], name="either")
    for model, name, cause in (
        (cubic, "a.opb", "opb .* 'n' is a general integer"),
        (cubic, "a.dat", "rmnk .* 'n' is a general integer"),
        (logical, "a.opb", "'either' is a logical one"),
        (cubic, "a.mps", "'f0', which has a product of more than two"),
    ):
        with pytest.raises(ValueError, match=cause):
            hb.write(model.build(), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_files_are_joined_by_name_and_shared_rows_count_once(tmp_path):
    (tmp_path / "a.mps").write_text(MPS)
    other = LP.replace("cost: b + 2 c + 3 i + 4 j + 5 u + 6 v", "gain: v - u + 2 j")
    (tmp_path / "b.lp").write_text(other.replace("Bounds", " more: u + v <= 1\nBounds"))
    draft, paths = meaning_of_the_texts(), [tmp_path / "a.mps", tmp_path / "b.lp"]
    draft.goals.append({("v",): 1, ("u",): -1, ("j",): 2})
    draft.rules["more"] = Rule("sum", {("u",): 1, ("v",): 1}, 1)
    draft.maximise = [False, True]
    draft.check(hb.read(paths, maximise={"gain": True, "cost": False}))
    for old, new, cause in (
        ("u free", "", "'u' is a real from 0 to inf, but a real from -inf to inf in"),
        ("b = 0 ->", "b = 1 ->", "constraint 'off' differs"),
        ("ABS ( i )", "ABS ( u )", "constraint 'size' differs"),
        ("i + j <= 3", "i + j <= 4", "constraint 'need' differs"),
    ):
        paths[1].write_text(other.replace(old, new))
        with pytest.raises(hb.FormatError, match=cause):
            hb.read(paths)


def test_a_direction_can_be_given_for_a_mixed_file(read):
    (draft := meaning_of_the_texts()).maximise = [True]
    draft.check(read(LP, ".lp", maximise=True))


def test_a_binary_landscape_joins_one_with_logical_rows():
    (model := hb.Model(2)).add_sos1([0, 1])
    landscape = hb.read([hb.from_qubo({(0, 1): 3, (1, 1): 1}), model.build()])
    assert (landscape.evaluate([1, 1]).tolist(), landscape.maximise) == ([4, 0], (False, True))
    assert landscape.is_feasible([[1, 1], [0, 1]]).tolist() == [False, True]
