"""The folders of the releases, and what is recorded in them."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
RELEASES = sorted(stored.parent for stored in HERE.glob("*/stored"))


def recorded(release, name):
    return json.loads((HERE / release / "recorded" / f"{name}.json").read_text("utf-8"))


def for_each(name, section=None):
    """Run a test on each entry of a recorded file, for each release, as `key` and `expected`."""
    cases = []
    for release in RELEASES:
        entries = recorded(release, name)[section] if section else recorded(release, name)
        cases += [
            pytest.param(release, key, expected, id=f"{release.name}: {key}")
            for key, expected in entries.items()
        ]
    return pytest.mark.parametrize(("release", "key", "expected"), cases, indirect=["release"])
