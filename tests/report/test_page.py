"""The page of `csp trace --html`, driven in a real browser."""

import json
import shutil

import pytest
import traces
from command_line import EXAMPLES, csp

import csp_cli

playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
ZEBRA = EXAMPLES / "zebra.csp"
READ_GRID = """rows => Object.fromEntries(rows.map(row => [
    row.querySelector('.name').textContent,
    [...row.querySelectorAll('.value:not(.removed)')].map(cell => cell.textContent),
]))"""


@pytest.fixture(scope="module")
def page():
    """One tab for all the tests, since a new one costs more than most of them do."""
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        yield browser.new_page()
        browser.close()


@pytest.fixture
def traced(page, tmp_path):
    """Opens the page of a model's file or text. Any complaint or request fails the test."""
    path = tmp_path / "trace.html"
    complaints, requests = [], []
    listeners = {
        "console": lambda message: complaints.append(message.text),
        "pageerror": lambda error: complaints.append(error.stack),
        "request": lambda request: requests.append(request.url),
    }
    for name, listener in listeners.items():
        page.on(name, listener)
    page.set_viewport_size({"width": 1280, "height": 720})

    def open_page(model, *options, name="model.csp", command="trace"):
        if isinstance(model, str):
            (tmp_path / name).write_text(model, encoding="utf-8")
            model = tmp_path / name
        outcome = csp(command, model, *options, "--html", path)
        assert path.exists(), outcome.err
        page.goto(path.as_uri())
        return page

    yield open_page
    for name, listener in listeners.items():
        page.remove_listener(name, listener)
    assert complaints == []
    assert set(requests) == {path.as_uri()}


def events_of(page):
    return json.loads(page.text_content("#data"))["events"]


def step_of(page):
    return int(page.input_value("#slider"))


def seek(page, step):
    page.fill("#slider", str(step))


def seek_text(page, start):
    step = next(at for at, event in enumerate(events_of(page), 1) if event[1].startswith(start))
    seek(page, step)
    return step


def grid(page):
    return page.eval_on_selector_all("#grid .row", READ_GRID)


def values_in(intervals):
    return {value for low, high in intervals for value in range(low, high + 1)}


def numbers_in_grid(page):
    ends = {name: [cell.split("..") for cell in cells] for name, cells in grid(page).items()}
    return {name: values_in((int(e[0]), int(e[-1])) for e in each) for name, each in ends.items()}


def test_buttons_and_keys_move_through_the_trace(traced):
    page = traced(ZEBRA)
    events = events_of(page)
    page.click("#forward")
    assert page.text_content("#event-text") == events[0][1]
    page.click("#back")
    for key, step in [
        ("ArrowLeft", 0),
        ("ArrowRight", 1),
        ("Shift+ArrowRight", 11),
        ("ArrowLeft", 10),
        ("End", len(events)),
        ("Home", 0),
        ("n", [event[0] for event in events].index("decide") + 1),
        ("s", [event[0] for event in events].index("solution") + 1),
    ]:
        page.keyboard.press(key)
        assert step_of(page) == step, key
    assert "zebra = 5" in page.text_content("#solution")
    assert page.is_hidden("#cut")

    page.keyboard.press("Home")
    page.select_option("#speed", "2000")
    page.keyboard.press("Space")
    page.wait_for_selector(f"#counter:text-is('{len(events)} / {len(events)}')")
    assert page.text_content("#play") == "Play"


def test_a_removed_value_gives_its_reason(traced):
    page = traced(ZEBRA)
    page.keyboard.press("f")
    page.get_by_label("Why did milk lose 1?").press("Enter")
    assert "The middle house drinks milk" in page.text_content("#reason")
    page.get_by_label("Why did yellow lose 4?").click()
    assert "red, green and ivory need" in page.text_content("#reason")
    page.click("#reason button")
    assert page.text_content("#event-text").startswith("yellow ≠ 3, 4, 5")
    assert "colours: alldifferent" in page.text_content(".line.active")
    page.keyboard.press("ArrowLeft")
    assert "need" not in page.text_content("#reason")


@pytest.mark.parametrize(
    ("name", "level"), [("zebra", "gac"), ("zebra", "sac"), ("job-shop", "gac")]
)
def test_the_filtered_grid_is_what_filter_prints(traced, name, level):
    arguments = (EXAMPLES / f"{name}.csp", "--level", level)
    page = traced(*arguments)
    page.keyboard.press("End")
    page.keyboard.press("f")
    domains = csp("filter", *arguments, "--format", "json").json["domains"]
    assert numbers_in_grid(page) == {name: values_in(each) for name, each in domains.items()}


def test_labels_stay_text(traced):
    label = "</script><img src=x onerror=console.log(1)><!-- {{script}}"
    page = traced(f'domain a, b in 1..2\n"{label}": alldifferent(a, b)\na = 1\n', name="<img>.csp")
    seek_text(page, "b ≠ 1")
    page.get_by_label("Why did b lose 1?").click()
    for place in ("#event-text", "#reason", ".line.active", "#graph-choice"):
        assert label in page.text_content(place)
    assert page.locator("img").count() == 0
    assert page.locator("script").count() == 2


def test_a_long_trace_seeks_correctly_and_says_it_is_cut(traced):
    page = traced(EXAMPLES / "queens.csp", "-D", "n=10", "--all")
    assert "cut after 50,000 events" in page.inner_text("#cut")
    steps = [50_000, 7, 31_234, 31_233, 49_000, 12_345]
    domains, saved, expected = (frozenset(range(1, 11)),) * 10, [], {}
    for step, (kind, _, depth, x, values, *_) in enumerate(events_of(page), 1):
        if kind == "decide":
            saved.append(domains)
        elif kind == "backtrack":
            domains, saved = saved[depth], saved[:depth]
        if values:
            domains = (*domains[:x], domains[x] - values_in(values), *domains[x + 1 :])
        expected[step] = domains
    for step in steps:
        seek(page, step)
        assert tuple(numbers_in_grid(page).values()) == expected[step]
        assert page.locator("#tree .current").count() == 1
        assert page.locator("#tree .node").count() < 200


def test_a_click_on_the_tree_goes_there(traced):
    page = traced(ZEBRA)
    for kind in ("fail", "solution"):
        page.locator(f"#tree .{kind} .sign").first.click()
        assert page.get_attribute("#event", "class") == kind
        assert page.locator(f"#tree .{kind} .current").count() == 1


def test_the_value_graph_shows_a_hall_set(traced):
    page = traced(ZEBRA)
    step = seek_text(page, "yellow ≠ 3, 4, 5")
    assert page.locator("#graph .gone").count() == 3
    seek(page, step - 1)
    page.select_option(
        "#graph-choice", label="colours: alldifferent(red, green, ivory, yellow, blue)"
    )
    assert page.locator("#graph .matched").count() == 5
    assert page.locator("#graph .doomed").count() == 3
    members = page.locator("#graph .tint-0 text:not(.tag)").all_text_contents()
    assert members == ["red", "green", "ivory", "3", "4", "5"]


def test_an_edge_towards_a_free_value_is_not_doomed(traced):
    page = traced("domain a in 1..2\ndomain b in 2..3\nalldifferent(a, b)\n")
    assert page.locator("#graph .usable").count() == 2
    assert page.locator("#graph .doomed").count() == 0


def test_each_row_cuts_the_polygon(traced):
    page = traced("real x in 0..10\nreal y in 0..8\nx + 2*y <= 14\n3*x + y <= 21\n")
    seek(page, 2)
    corners = page.locator("#polygon .corner").all_text_contents()
    assert corners == ["(0, 0)", "(7, 0)", "(28/5, 21/5)", "(0, 7)"]
    page.keyboard.press("f")
    assert grid(page) == {"x": ["0..7"], "y": ["0..7"]}


def test_enumerations_are_named_and_the_theme_turns(traced):
    page = traced(EXAMPLES / "map-colouring.csp")
    page.keyboard.press("f")
    assert grid(page)["belgium"] == ["red"]
    page.emulate_media(color_scheme="dark")
    page.wait_for_selector("html[data-theme=dark]")
    page.keyboard.press("t")
    assert page.get_attribute("html", "data-theme") == "light"
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_many_variables_are_paged_and_can_be_found(traced):
    page = traced("domain x[1..250] in 1..1000000\nx[240] <= 5\n", "--max-events", "20")
    seek_text(page, "x[240] ≠")
    assert grid(page)["x[240]"] == ["1..5"]
    page.fill("#find", "x[17]")
    assert list(grid(page)) == ["x[17]"]


def test_flatzinc_lists_its_constraints(traced):
    text = "var 1..3: a :: output_var;\nvar 1..3: b;\nconstraint int_lt(a, b);\nsolve satisfy;\n"
    page = traced(text, name="model.fzn")
    seek(page, 1)
    assert "int_lt" in page.text_content(".line.active")


def test_the_value_graph_is_of_the_terms_with_their_offsets(traced):
    page = traced(
        "domain a in 1..2\ndomain b in 3..4\ndomain c in 2..4\nalldifferent(a + 1, b - 1, c)"
    )
    seek(page, 0)
    members = page.locator("#graph .tint-0 text:not(.tag)").all_text_contents()
    assert members == ["a+1", "b-1", "2", "3"]
    assert page.locator("#graph .doomed").count() == 2


OUT_OF_VIEW = """(selector) => [...document.querySelectorAll(selector)].filter(each => {
    const box = each.getBoundingClientRect();
    const frame = each.closest('.scroller').getBoundingClientRect();
    return box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1
        || box.bottom > Math.min(frame.bottom, innerHeight) + 1;
}).length"""


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("zebra", "logic"),
        ("harder-sudoku", "grid"),
        ("queens", "chessboard"),
        ("australia", "network"),
    ],
)
def test_a_board_fits_whole_and_what_a_step_names_is_in_view(traced, name, kind):
    page = traced(EXAMPLES / f"{name}.csp")
    page.set_viewport_size({"width": 1366, "height": 768})
    model = csp_cli.load(EXAMPLES / f"{name}.csp")
    assert page.locator(f"#grid .{kind} .row").count() == len(model.variables)
    for step in range(1, len(events_of(page)), 17):
        seek(page, step)
        assert page.evaluate(OUT_OF_VIEW, "#grid .row, .line.active") == 0
    page.keyboard.press("f")
    left = csp_cli.filter(model).domains
    assert grid(page) == {x.label: [str(x.spell(v)) for v in left[x.name]] for x in model.variables}


def test_a_grid_has_its_boxes_and_a_map_its_colours(traced):
    page = traced(EXAMPLES / "sudoku.csp")
    assert page.locator(".box-left").count() == page.locator(".box-top").count() == 18
    page = traced(EXAMPLES / "australia.csp")
    assert page.locator(".network line").count() == 9
    colour = page.locator(".network .value").first.evaluate(
        "x => getComputedStyle(x).backgroundColor"
    )
    red, green, blue = map(int, colour[4:-1].split(","))
    assert red > 1.5 * max(green, blue)


def test_the_tree_fits_and_zooms(traced):
    page = traced(EXAMPLES / "queens.csp")
    page.set_viewport_size({"width": 1366, "height": 768})
    nodes = 1 + sum(each[0] in ("decide", "backtrack") for each in events_of(page))
    page.wait_for_function("() => document.querySelectorAll('#tree .node').length > 1")
    assert page.locator("#tree .node").count() == nodes
    assert page.evaluate(OUT_OF_VIEW, "#tree .disc") == page.locator("#tree .haloed").count() == 0
    while page.is_enabled("#zoom-in"):
        page.keyboard.press("+")
    assert page.locator("#tree .haloed").count() > 0
    page.click("#zoom-fit")
    assert page.locator("#tree .node").count() == nodes


@pytest.mark.parametrize(
    "options",
    [
        {"search": "textbook", "maintain": "fc", "backjump": True},
        {"search": "min-conflicts"},
        {"algorithm": "ac3"},
    ],
)
def test_the_textbook_s_searches_are_played(traced, options):
    flags = [f"--{key}" + f"={value}" * (value is not True) for key, value in options.items()]
    page = traced(EXAMPLES / "queens.csp", "-D", "n=5", *flags)
    model = csp_cli.load(EXAMPLES / "queens.csp", defines={"n": 5})
    steps = list(traces.replay(model, traces.events_of(model, None, **options)[0]))
    for step in reversed(range(0, len(steps), len(steps) // 25 + 1)):
        seek(page, step + 1)
        event, _, domains = steps[step]
        assert event.kind == "fail" or list(numbers_in_grid(page).values()) == domains


def test_deductions_are_played(traced):
    page = traced(ZEBRA, "--steps", command="explain")
    seek_text(page, "4. coffee != 1")
    assert "drinks coffee" in page.text_content(".line.active")
    page.keyboard.press("End")
    [solution] = csp("solve", ZEBRA, "--format", "json").json["solutions"]
    assert grid(page) == {name: [str(value)] for name, value in solution.items()}
