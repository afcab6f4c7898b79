"""The examples with data: their plans hold, however the data is ordered or saved."""

import csv
import json
import shutil
import subprocess
from collections import Counter
from functools import cache
from io import StringIO
from itertools import combinations, pairwise
from random import Random

import pytest
from command_line import EXAMPLES, csp

import csp_cli
from csp_cli import Source

OPTIMA = {
    "ward-roster": (1, 11066),
    "school-timetable": 0,
    "wedding": 24,
    "workshop": (20, 955),
    "deliveries": (191, 7881),
}
TABLE_OF_FILE = {"teachers": "teacher"}
# The roster's rules go by the order of its days.
ORDERED = {("ward-roster", "need")}


def tables(name):
    paths = sorted((EXAMPLES / name).glob("*.csv"))
    rows = [list(csv.reader(path.read_text("utf-8").splitlines())) for path in paths]
    return {TABLE_OF_FILE.get(p.stem, p.stem): own for p, own in zip(paths, rows, strict=True)}


def records(name, table):
    header, *rows = tables(name)[table]
    return [dict(zip(header, row, strict=True)) for row in rows]


def loaded(name, data=None):
    model = csp_cli.load(EXAMPLES / name / f"{name}.csp", data=data, names=True)
    assert not model.warnings
    return model


@cache
def plan(name):
    result = csp_cli.solve(loaded(name))
    assert (result.status, result.objective) == ("optimal", OPTIMA[name])
    return result.solutions[0]


def minutes(clock):
    hours, rest = clock.split(":")
    return 60 * int(hours) + int(rest)


def test_every_example_with_data_is_here():
    assert {path.stem for path in EXAMPLES.glob("*/*.csp")} == OPTIMA.keys()


def test_ward_roster():
    work = plan("ward-roster")["work"]
    for day in records("ward-roster", "need"):
        taken = Counter(row[day["day"]] for row in work.values())
        assert all(taken[shift] >= int(day[shift]) for shift in ("early", "late", "night"))
    for row in work.values():
        assert not {("night", "early"), ("night", "late"), ("late", "early")} & {
            *pairwise(row.values())
        }
    staff = records("ward-roster", "staff")
    cost = sum(int(p["wage"]) * (14 - [*work[p["name"]].values()].count("off")) for p in staff)
    assert cost == OPTIMA["ward-roster"][1]


def test_school_timetable():
    teachers = {row["subject"]: row for row in records("school-timetable", "teacher")}
    away = {(row["teacher"], row["day"]) for row in records("school-timetable", "away")}
    for slot, lessons in plan("school-timetable")["lesson"].items():
        busy = {(teachers[subject][group], slot[:3]) for group, subject in lessons.items()}
        assert len(busy - away) == 3


def test_wedding():
    seat = plan("wedding")["seat"]
    together = [
        int(p["liking"]) for p in records("wedding", "pairs") if seat[p["one"]] == seat[p["other"]]
    ]
    assert min(together) > 0
    wished = sum(max(int(p["liking"]), 0) for p in records("wedding", "pairs"))
    assert wished - sum(together) == OPTIMA["wedding"]


def test_workshop():
    start, end = plan("workshop")["start"], plan("workshop")["end"]
    tasks = records("workshop", "tasks")
    assert all(end[t["task"]] - start[t["task"]] == minutes(t["length"]) for t in tasks)
    for one, other in combinations(tasks, 2):
        a, b = one["task"], other["task"]
        assert one["machine"] != other["machine"] or end[a] <= start[b] or end[b] <= start[a]


def test_deliveries():
    drive = {row["from"]: row for row in records("deliveries", "drive")}
    stops = {row["name"]: row for row in records("deliveries", "stops")}

    def least(here, time, left):
        """Driving, by trying every order that is on time."""
        if time > minutes(stops[here]["closes"]) or any(
            time > minutes(stops[s]["closes"]) for s in left
        ):
            return 10**6
        time = max(time, minutes(stops[here]["opens"])) + int(stops[here]["unloading"])
        legs = {there: int(drive[here][there]) for there in left or ["Depot"]}
        return min(
            leg + ((left and least(s, time + leg, left - {s})) or 0) for s, leg in legs.items()
        )

    least = cache(least)
    assert least("Depot", 0, frozenset(stops) - {"Depot"}) == plan("deliveries")["driving"]


def as_text(rows, encoding="utf-8", **dialect):
    csv.writer(text := StringIO(), **dialect).writerows(rows)
    return Source("t.csv", text.getvalue().encode(encoding))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", OPTIMA)
def test_shuffling_rows_and_columns_changes_no_optimum(name, seed):
    rng, data = Random(seed), {}
    for table, (header, *rows) in tables(name).items():
        if (name, table) not in ORDERED:
            rng.shuffle(rows)
        order = rng.sample(range(len(header)), len(header))
        data[table] = as_text([[row[at] for at in order] for row in (header, *rows)])
    assert csp_cli.solve(loaded(name, data)).objective == OPTIMA[name]


def conditions(model):
    return [str(each.condition) for each in model.constraints], str(model.objective.terms)


SAVINGS = {
    "Excel on Windows": lambda rows: as_text(rows, "cp1252", delimiter=";"),
    "with a mark": lambda rows: as_text(rows, "utf-8-sig", quoting=csv.QUOTE_ALL),
    "Unicode text": lambda rows: as_text(rows, "utf-16", delimiter="\t"),
    "old Mac": lambda rows: as_text(rows, lineterminator="\r"),
    "titled": lambda rows: as_text([["Plan"], [], *[[*row, "", ""] for row in rows], ["", ""]]),
    "padded": lambda rows: as_text(
        [[f" {c.upper()} " for c in rows[0]], *[[f"{c} " for c in r] for r in rows[1:]]]
    ),
    "pandas": lambda rows: as_text([[at - 1 if at else "", *row] for at, row in enumerate(rows)]),
    "JSON": lambda rows: Source(
        "t.json", json.dumps([dict(zip(rows[0], r, strict=True)) for r in rows[1:]])
    ),
}


@pytest.mark.parametrize("how", SAVINGS)
@pytest.mark.parametrize("name", OPTIMA)
def test_data_saved_another_way_gives_the_same_model(name, how):
    data = {table: SAVINGS[how](rows) for table, rows in tables(name).items()}
    assert conditions(loaded(name, data)) == conditions(loaded(name))


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_workbooks_from_libreoffice_give_the_same_models(tmp_path):
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    # The last of the filter's options has it take 09:30 for a time, as typing would.
    command += ["--infilter=CSV:44,34,76,1,,1033,false,true", "--convert-to", "xlsx"]
    subprocess.run([*command, *EXAMPLES.glob("*/*.csv")], cwd=tmp_path, check=True, timeout=120)
    for name in OPTIMA:
        stems = [path.stem for path in (EXAMPLES / name).glob("*.csv")]
        data = {TABLE_OF_FILE.get(stem, stem): tmp_path / f"{stem}.xlsx" for stem in stems}
        assert conditions(loaded(name, data)) == conditions(loaded(name))


def test_an_example_is_written_out_and_overwrites_nothing(tmp_path):
    written = csp("example", "wedding", "--to", tmp_path / "new/folder").out.splitlines()
    assert csp("solve", written[0]).out.endswith("objective = 24\n")
    assert csp("example", "wedding", "--to", tmp_path / "new/folder").status == 0
    (tmp_path / "new/folder/tables.csv").write_text("mine")
    assert "is there already" in csp("example", "wedding", "--to", tmp_path / "new/folder").err
    assert (tmp_path / "new/folder/tables.csv").read_text() == "mine"
    assert "--to FOLDER" in csp("example", "wedding").err
