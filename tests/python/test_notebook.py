"""In a real Jupyter kernel."""

import html
import re
import sys

import pytest
from command_line import PATIENCE
from jupyter_client import KernelManager

RULER = """domain x[1..16] in 0..900
alldifferent(x[j] - x[i] for i, j in 1..16 where i < j)
forall i in 1..15: x[i] < x[i + 1]
minimize x[16]"""


class Notebook:
    def __init__(self):
        self.manager = KernelManager()
        self.manager.kernel_spec.argv[0] = sys.executable
        self.manager.start_kernel()
        self.client = self.manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(PATIENCE)

    def run(self, cell, interrupt_at=None):
        """What the cell shows, by kind."""
        shown = {}

        def hear(message):
            content = message["content"]
            shown.update(content.get("data", {}))
            if message["msg_type"] == "stream":
                shown[content["name"]] = shown.get(content["name"], "") + content["text"]
                if content["text"].strip() == interrupt_at:
                    self.manager.interrupt_kernel()
            if message["msg_type"] == "error":
                shown["traceback"] = content["traceback"]

        self.client.execute_interactive(
            cell, output_hook=hear, timeout=PATIENCE, stop_on_error=False
        )
        return shown


@pytest.fixture(scope="module")
def notebook():
    own = Notebook()
    assert own.run("%load_ext csp_cli\nimport csp_cli") == {}
    yield own
    own.client.stop_channels()
    own.manager.shutdown_kernel(now=True)


def words_of(shown):
    return html.unescape(re.sub("<[^>]*>", "", shown["text/html"]))


def test_a_cell_is_a_model_with_the_notebook_s_data(notebook):
    notebook.run("most = 3; crew = [{'name': '<b>Ann'}, {'name': 'Bob'}]")
    model = """data staff = "staff.csv" key name
        let most = 0; domain x[staff] in 1..most; maximize sum(x)"""
    shown = notebook.run(f"%%csp -D most --data staff=crew --to plan\n{model}")
    assert re.search(r"<b>Ann\W+3.*Optimal: objective = 6", words_of(shown), re.S)
    assert "<b>" not in shown["text/html"]
    assert notebook.run("plan.records('x')[1]")["text/plain"] == "{'staff': 'Bob', 'x': 3}"


@pytest.mark.parametrize(
    ("command", "words"), [("explain", "big"), ("repair", "Repaired"), ("filter", "Unsatisfiable")]
)
def test_a_conflict_displays(notebook, command, words):
    shown = notebook.run(f"%%csp {command}\ndomain x in 1..3\nbig: x > 2\nsmall: x < 2")
    assert words in words_of(shown)


def test_a_trace_displays_as_its_page(notebook):
    shown = notebook.run("csp_cli.trace(csp_cli.loads('domain x, y in 1..2; up: x < y'))")
    assert shown["text/html"].startswith('<iframe sandbox="allow-scripts"')
    assert "no support with y" in html.unescape(shown["text/html"])


def test_a_mistake_is_located_in_the_cell_with_no_traceback(notebook):
    shown = notebook.run("%%csp\ndomain x in 1..3\nxx > 2")
    assert "<cell>:3:1: error:" in shown["stderr"]
    assert shown["traceback"] == []


def test_an_option_of_another_command_is_refused(notebook):
    assert "--why goes with explain" in notebook.run("%%csp --why x=1\ndomain x in 1..3")["stderr"]


def test_an_interrupt_returns_the_best_so_far(notebook):
    cell = f"""seen = []
def tell(value):
    seen.append(value)
    if len(seen) == 1: print('found', flush=True)
result = csp_cli.solve(csp_cli.loads({RULER!r}), on_objective=tell)
result.status, result.stopped_by, result.objective == seen[-1]"""
    assert notebook.run(cell, "found")["text/plain"] == "('sat', 'interrupt', True)"
    assert notebook.run("csp_cli.solve(csp_cli.loads('bool b')).stopped_by") == {}
