"""Reading tables and joining them by name, at 10,000 rows and at ten times that."""

import csv
import json
import tempfile
from pathlib import Path
from random import Random

from measure import CSP, print_table, race
from openpyxl import Workbook

MODELS = {
    "a sum of a column": 'data t = "{t}" key name\nlet total = sum(t.price)',
    "a join by name": 'data t = "{t}" key name; data u = "{u}" key name\n'
    "let total = sum(u.price[r] for r in t)",
    "`where r.name = p`": 'data t = "{t}" key name; data u = "{u}"\n'
    "let total = sum(r.price for p in t, r in u where r.name = p)",
}
SIZES = (10_000, 100_000)


def write(path, rows):
    if path.suffix == ".xlsx":
        book = Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(path)
    elif path.suffix == ".json":
        path.write_text(json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]))
    else:
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)


def command(folder, text, size, suffix):
    random = Random(size)
    rows = [[f"Item {n}", n % 97 + 0.25, n % 7, "yes", f"Group {n % 50}"] for n in range(size)]
    names = {table: f"{table}{size}{suffix}" for table in "tu"}
    for name in names.values():
        random.shuffle(rows)
        if not (folder / name).exists():
            write(folder / name, [["name", "price", "stock", "sold", "group"], *rows])
    model = folder / f"{size}.csp"
    model.write_text(text.format(**names) + "\nshow total\n")
    return [CSP, "solve", model], f"total = {sum(n % 97 for n in range(size)) + size // 4}\n"


def main():
    rows = []
    cases = [(name, ".csv") for name in MODELS]
    cases += [("a sum of a column", suffix) for suffix in (".json", ".xlsx")]
    with tempfile.TemporaryDirectory() as folder:
        for name, suffix in cases:
            commands, answers = zip(
                *[command(Path(folder), MODELS[name], size, suffix) for size in SIZES], strict=True
            )
            small, large = race(commands, 3)
            assert (small.output, large.output) == answers
            times = [f"{each.seconds:.2f} s" for each in (small, large)]
            ratio = f"{large.seconds / small.seconds:.1f}"
            rows.append([name, suffix, *times, ratio, f"{large.megabytes:.0f} MB"])
    print_table(["Model", "File", "10,000 rows", "100,000 rows", "Ratio", "Memory"], rows)


if __name__ == "__main__":
    main()
