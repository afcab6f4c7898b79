"""A little of the soak, and that it can fail."""

import pytest
from soak.trials import trial

from csp_cli.globals.definitions.nvalue import NValue


@pytest.mark.parametrize(("seeds", "is_middling"), [(range(300), False), (range(4), True)])
def test_the_first_seeds_pass(seeds, is_middling):
    outcomes = [trial(seed, is_middling) for seed in seeds]
    assert [report for _, report in outcomes if report] == []
    assert sum(acted["refused"] for acted, _ in outcomes) < len(seeds) / 4


def test_a_planted_fault_is_caught_and_shrunk(monkeypatch):
    monkeypatch.setattr(NValue, "spans", lambda _, terms, count: [([count], 2, None)])
    report = next(filter(None, (trial(seed)[1] for seed in range(5000))))
    assert "nvalue(" in report
    assert "imize" not in report
