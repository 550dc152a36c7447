"""The interactive page, in a real browser."""

import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import hammingball as hb
from hammingball._display.page import MOST_POINTS
from programs import Program

HOSTILE = ["</script><img src=x onerror=alert(1)>", "=1+1", 'é, "so"', "<!--<script>", "{{data}}"]
PIXEL = """([x, y]) => {
  const plot = document.getElementById("scatter"), {xaxis, yaxis} = plot._fullLayout;
  const corner = plot.getBoundingClientRect();
  return [corner.x + xaxis._offset + xaxis.l2p(x), corner.y + yaxis._offset + yaxis.l2p(y)];
}"""


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def show(browser, tmp_path):
    """Opens the page of a front. No error, dialog or request may come of it."""
    page, trouble = browser.new_page(viewport={"width": 1300, "height": 1100}, offline=True), []
    for event in ("pageerror", "dialog", "requestfailed"):
        page.on(event, lambda cause: trouble.append(cause))
    page.set_default_timeout(90_000)
    expect.set_options(timeout=60_000)

    def open_front(front, **options):
        hb.plot_front(front, tmp_path / "front.html", **options)
        assert (tmp_path / "front.html").stat().st_size < 20e6
        page.goto((tmp_path / "front.html").as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield open_front
    page.close()
    assert trouble == []


def named_knapsack(objectives):
    names = [*HOSTILE, *(f"item {i}" for i in range(35))]
    goals = ["<b>gain</b>", "cost", "risk"][:objectives]
    model = hb.Model(
        40, maximise=[True, False, False][:objectives], variable_names=names, objective_names=goals
    )
    for goal in goals:
        model.add_linear(goal, np.random.default_rng(len(goal) + ord(goal[0])).integers(1, 99, 40))
    model.add_linear_constraints(np.ones(40), 5, 5)
    model.fix(HOSTILE[0], 1)
    landscape = model.build()
    return landscape, hb.solve(landscape, algorithm="sweep", max_moves=100_000, threads=1)


def click_on(page, point):
    x, y = page.evaluate(PIXEL, list(point))
    page.mouse.move(x, y, steps=3)
    page.wait_for_selector(".hovertext")
    page.mouse.click(x, y)


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=5)
    page.mouse.up()


def lists(page, panel):
    return [
        set(each.locator("li span").all_text_contents())
        for each in page.locator(f"#{panel} ul").all()
    ]


def assert_selects(page, result, inside):
    assert 0 < inside.sum() < len(inside)
    expect(page.locator("#count")).to_have_text(
        f"{inside.sum():,} of {len(inside):,} points selected"
    )
    shares, names = result.front.solutions[inside].mean(axis=0), np.array(result.variable_names)
    assert lists(page, "usage") == [
        set(names[which]) for which in (shares == 1, shares % 1 > 0, shares == 0)
    ]


def within_the_inputs(page, points):
    texts = [each.input_value() for each in page.locator("#ranges input").all()]
    ends = np.reshape([float(text or "nan") for text in texts], (-1, 2))
    return ~((points < ends[:, 0]) | (points > ends[:, 1])).any(axis=1)


def test_clicks_show_compare_and_download_solutions(show):
    landscape, result = named_knapsack(2)
    page, points = show(result, title=HOSTILE[0]), result.front.objectives
    assert (page.title(), page.locator("img").count()) == (HOSTILE[0], 0)
    assert page.locator(".xtitle").text_content() == "<b>gain</b> (maximised)"
    expect(page.locator("#values")).to_contain_text(f"point {result.best()} (balanced)")

    last = len(points) - 1
    first_set, last_set = (
        {name for name, bit in result.assignment(i).items() if bit} for i in (0, last)
    )
    click_on(page, points[0])
    expect(page.locator("#values td")).to_have_text([f"{value:g}" for value in points[0]])
    assert lists(page, "chosen") == [first_set]
    page.click("#compare")
    click_on(page, points[last])
    expect(page.locator("#values")).to_contain_text(f"{points[last, 0] - points[0, 0]:g}")
    assert lists(page, "chosen") == [
        first_set - last_set,
        last_set - first_set,
        first_set & last_set,
    ]

    with page.expect_download() as download:
        page.click("#download")
    assert download.value.suggested_filename == f"solution-{last}.csv"
    solution = pd.read_csv(download.value.path(), index_col="variable")["value"]
    assert np.array_equal(landscape.evaluate(solution.rename({"'=1+1": "=1+1"})), points[last])
    page.click("#previous")
    expect(page.locator("#download")).to_contain_text(f"point {last - 1} ")


def test_ranges_narrow_by_typing_and_by_dragging(show):
    _, result = named_knapsack(2)
    page, points = show(result), result.front.objectives
    page.get_by_label("cost to").fill(str(cap := np.median(points[:, 1])))
    page.keyboard.press("Enter")
    assert_selects(page, result, points[:, 1] <= cap)
    page.click("#reset")
    expect(page.locator("#count")).to_contain_text(f"{len(points)} of")
    drag(
        page,
        *(page.evaluate(PIXEL, list(corner)) for corner in (points[1] + 0.5, points[-3] - 0.5)),
    )
    expect(page.get_by_label("cost to")).not_to_have_value("")
    assert_selects(page, result, within_the_inputs(page, points))
    page.fill("#find", "SCRIPT")
    assert set.union(*lists(page, "usage")) == {HOSTILE[0], HOSTILE[3]}


def test_three_objectives_have_parallel_coordinates_to_brush(show):
    _, result = named_knapsack(3)
    page, points = show(result), result.front.objectives
    assert page.locator("#parallel .axis-title").all_text_contents() == list(result.objective_names)
    box = page.locator("#parallel .axis-brush .background").nth(2).bounding_box()
    drag(
        page,
        *((box["x"] + box["width"] / 2, box["y"] + share * box["height"]) for share in (0.4, 0.8)),
    )
    expect(page.get_by_label("risk to")).not_to_have_value("")
    assert_selects(page, result, within_the_inputs(page, points))
    page.click("#reset")
    page.select_option("#up", "risk")
    expect(page.locator(".ytitle")).to_have_text("risk (minimised)")
    click_on(page, points[0, [0, 2]])
    expect(page.locator("#download")).to_contain_text("point 0 ")


def test_many_long_names_and_large_solutions_give_a_sample_that_says_so(show):
    n = 100_000
    model = hb.Model(
        n, maximise=[True, False], variable_names=[f"{'long ' * 20}{i}" for i in range(n)]
    )
    for objective in (0, 1):
        model.add_linear(objective, np.arange(n) < 2000)
    initial = np.tri(2001, n, -1, np.int8)
    result = hb.solve(model.build(), algorithm="sweep", initial=initial, max_moves=0, threads=1)
    page = show(result)
    expect(page.locator("#sample")).to_contain_text("of the 2,001 points")
    expect(page.locator("#usage h3")).to_have_text(
        ["Always chosen (0)", "Sometimes (2,000)", "Never (98,000)"]
    )
    expect(page.locator("#chosen li").first).to_have_text(result.variable_names[0])


def test_a_large_archive_without_solutions_is_counted_whole(show):
    archive = hb.ParetoArchive(2)
    for i in range(MOST_POINTS):
        archive.add([i, -i * i])
    page = show(archive)
    expect(page.locator("#count")).to_have_text("100,000 of 100,000 points selected")
    assert page.locator("#sample").is_hidden()
    expect(page.locator("#thinned")).to_contain_text("a sample of 3,000")
    assert page.locator("#download").is_hidden()
    click_on(page, [20_000, -(20_000**2)])
    expect(page.locator("#values")).not_to_contain_text("balanced")
    page.get_by_label("f0 to").fill("49")
    page.keyboard.press("Enter")
    expect(page.locator("#scatter .trace").nth(1).locator(".point")).to_have_count(50)


def test_one_point_or_none_still_give_a_page(show):
    expect(show(named_knapsack(1)[1]).locator("#count")).to_have_text("1 of 1 points selected")
    expect(show(hb.ParetoArchive(3)).locator("#summary")).to_have_text("0 points")


def test_a_point_of_a_mixed_model_shows_its_amounts(show):
    result = hb.solve(Program("charges", 1).landscape(), threads=1)
    page = show(result)
    click_on(page, result.front.objectives[0])
    amounts = {name: value for name, value in result.assignment(0).items() if value}
    assert max(amounts.values()) > 1
    shown = {"".join(each.split()) for each in page.locator("#chosen li").all_text_contents()}
    assert shown == {f"{value}{name}" for name, value in amounts.items()}


def solved_selection(names, count):
    model = hb.Model(
        len(names), maximise=[True, False], variable_names=names, objective_names=["gain", "cost"]
    )
    for seed, goal in enumerate(["gain", "cost"]):
        model.add_linear(goal, np.random.default_rng(seed).random(len(names)))
    model.add_linear_constraints(np.ones(len(names)), count, count)
    return hb.solve(model.build())


def test_scenarios_share_a_page_with_their_representatives_and_variables(show):
    results = {
        HOSTILE[0]: solved_selection(list("abcdefghijkl"), 4),
        "more": solved_selection(list("mlkjihgfedcba"), 6),
    }
    page = show(results)
    assert page.locator("#summary b").all_text_contents() == list(results)
    options = [(label, r, row) for label, r in results.items() for row in r.representatives(5)]
    buttons = page.locator("#representatives button")
    assert buttons.all_text_contents() == [f"{label}, point {row}" for label, _, row in options]
    assert page.evaluate("document.getElementById('scatter').data[4].x.length") == len(options)
    _, result, row = options[-1]
    buttons.last.click()
    assert lists(page, "chosen") == [{name for name, x in result.assignment(row).items() if x}]
    shown = page.locator("#values td").all_text_contents()
    assert max(map(len, shown)) <= 7
    assert np.allclose(np.array(shown, float), result.front.objectives[row], atol=1e-4)


def test_scenarios_share_a_figure():
    results = [solved_selection(list("abcdefgh"), count) for count in (3, 5)]
    (axes,) = hb.plot_front(results, labels=["_few", "$many$"]).axes
    for line, text, result in zip(axes.lines, axes.get_legend().texts, results, strict=True):
        assert np.array_equal(line.get_xydata(), result.front.objectives)
        assert f"({len(result.front)} points)" in text.get_text()
    with pytest.raises(ValueError, match="'front 2' cannot be compared"):
        hb.plot_front([results[0], named_knapsack(2)[1]])
