"""Lists of levels, levels in search, and plug-ins."""

import os
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from command_line import EXAMPLES, spawn
from random_models import all_assignments, filtered, load, random_text

import csp_cli

MANUAL = Path(__file__).parents[2] / "docs/plugins.md"
ZEBRA = EXAMPLES / "zebra.csp"

OTHER_PLUGINS = '''
class OneAtATime:
    """Removes a single odd value a call, so only a pipeline that repeats it gets them all."""
    base = "nc"
    def narrow(self, domains):
        for name, values in domains.items():
            for value in values:
                if value % 2:
                    return domains.remove(name, value)

class Supports:
    """Node consistency once more, from the constraints' meaning."""
    algorithms = ("keep", "refute")
    def __init__(self, algorithm="keep"):
        self.refute = algorithm == "refute"
    def narrow(self, domains):
        domains.stats["rules"] = len(domains.constraints)
        domains.stats["odd"] = {1}
        domains.restrict("x", range(-10**15, 10**15))
        for rule in domains.constraints:
            if rule.label == "check":
                [name] = rule.variables
                domains.restrict(name, [v for v in domains[name] if not rule.holds({name: v + 1})])
        if self.refute:
            domains.fail()

class Crashes:
    def narrow(self, domains):
        with domains.assuming(next(iter(domains)), 3):
            return 1 / 0
'''
ENTRY_POINTS = """
[csp_cli.levels]
even = others:OneAtATime
supports = others:Supports
crashes = others:Crashes
absent = no_such_module:Stage
gac = others:Crashes
"""


@pytest.fixture
def plugins(tmp_path, monkeypatch):
    (tmp_path / "others.py").write_text(OTHER_PLUGINS)
    info = tmp_path / "others-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: others\nVersion: 1\n")
    (info / "entry_points.txt").write_text(ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path)


def test_the_manuals_plugin_installs_and_runs(tmp_path):
    blocks = dict(
        re.findall(r"```\w+\n# (\S+)\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.S)
    )
    assert set(blocks) == {"shaving.py", "pyproject.toml"}
    for name, text in blocks.items():
        (tmp_path / name).write_text(text)
    site = tmp_path / "site"
    offline = ["--quiet", "--no-index", "--no-build-isolation", "--no-deps", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, tmp_path], check=True)
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    outcome = spawn(
        "filter", ZEBRA, "--level", "shave", "--format", "json", env={"PYTHONPATH": path}
    )
    assert (outcome.status, outcome.json["removed"]) == (0, 100)
    assert spawn("filter", ZEBRA, "--level", "shave").status == 2


@pytest.mark.usefixtures("plugins")
def test_stages_run_to_a_common_fixed_point():
    model = load("domain x, y in 0..9\nx = 2y")
    assert filtered(model, "even") == [{0, 2, 4, 6, 8}] * 2
    assert filtered(model, "even,ac") == filtered(model, "ac, even") == [{0, 4, 8}, {0, 2, 4}]


@pytest.mark.usefixtures("plugins")
def test_a_plugin_sees_constraints_and_has_algorithms_and_statistics():
    model = load("domain x, y in 0..9\ncheck: x <= 4\nx = y")
    result = csp_cli.filter(model, "supports")
    assert (list(result.domains["y"]), result.stats["rules"]) == ([4], 2)
    assert result.stats["odd"] == "{1}"
    assert csp_cli.filter(model, "supports", algorithm="refute").status == "unsat"


@pytest.mark.usefixtures("plugins")
def test_a_plugin_can_be_maintained():
    model = load("domain x, y in 0..5\nx < y")
    assert csp_cli.solve(model, limit=None, count_only=True, maintain="even").found == 3


@pytest.mark.usefixtures("plugins")
@pytest.mark.parametrize(
    ("name", "cause"), [("crashes", "ZeroDivision"), ("absent", "no_such_module")]
)
def test_a_failing_plugin_is_named_and_breaks_no_other_level(name, cause):
    model = csp_cli.load(ZEBRA)
    with pytest.raises(csp_cli.ModelError, match=f"'{name}'.*{cause}"):
        csp_cli.filter(model, name)
    broken, working = csp_cli.compare(model, [name, "gac"])
    assert name in broken.refusal.message
    assert working.result.removed == 62


@pytest.mark.parametrize(
    ("level", "algorithm", "hint"),
    [
        ("sacc", None, "1ac"),
        ("gac", "ac4", "--level ac"),
        ("sac", "quick", "sac-opt"),
        ("", None, "gac"),
    ],
)
def test_a_wrong_name_gets_a_hint(level, algorithm, hint):
    with pytest.raises(csp_cli.ModelError) as refusal:
        csp_cli.filter(load("domain x in 1..2"), level, algorithm=algorithm)
    assert hint in refusal.value.hint


@pytest.mark.parametrize("option", ["level", "maintain"])
def test_a_level_changes_no_solution(option):
    for seed in range(250):
        rng = random.Random(seed)
        text = random_text(rng, 4, 2, 2) + rng.choice(["", "\nmaximize a - b"])
        model = load(text)
        expected = all_assignments(model)
        if model.objective:
            best = max((each[0] - each[1] for each in expected), default=0)
            expected = [each for each in expected if each[0] - each[1] == best]
        level = rng.choice(["nc", "ac", "gac", "sac", "1ac", "spac", "pc", "ac,sac"])
        found = csp_cli.solve(model, limit=None, **{option: level}).solutions
        assert sorted(tuple(each.values()) for each in found) == expected, (level, text)


def test_a_stronger_level_kept_at_every_node_fails_less():
    model = csp_cli.load(EXAMPLES / "queens.csp")
    runs = [
        csp_cli.solve(model, limit=None, count_only=True, var_order="input", **options)
        for options in ({"maintain": "ac"}, {"maintain": "gac"}, {"maintain": "sac"})
    ]
    assert [run.found for run in runs] == [92] * 3
    assert runs[0].stats["failures"] > runs[1].stats["failures"] > runs[2].stats["failures"]
