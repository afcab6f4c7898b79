"""One seed is one model, and one setting to solve it under."""

from collections import Counter
from random import Random
from time import monotonic

from csp_cli import ModelError
from soak import judges, middling, tiny
from soak.features import SWITCHES, draw_setting
from soak.shrinking import shrunk

_SECONDS_TO_SHRINK = 60


def case_of(seed, is_middling):
    rng = Random(f"{seed} {is_middling}")
    if is_middling:
        family = rng.choice(middling.FAMILIES)
        setting = [each for each in SWITCHES if rng.random() < 0.05]
        judge = judges.against_cp_sat
    else:
        [family] = rng.choices(list(tiny.FAMILIES), list(tiny.FAMILIES.values()))
        setting, judge = draw_setting(rng), judges.against_brute_force
    text = family(rng)
    return family.__name__, judges.against_z3 if text.startswith("real") else judge, text, setting


def trial(seed, is_middling=False):
    """What acted, and the report of a failure or None."""
    family, judge, text, setting = case_of(seed, is_middling)
    try:
        return judge(text, setting) + Counter([family]), None
    except Exception as failure:
        # A tiny model may divide by a constant zero, say, or have a term past the limit.
        if isinstance(failure, ModelError) and not is_middling:
            return Counter(refused=1), None
        kind, fault, deadline = type(failure), repr(failure), monotonic() + _SECONDS_TO_SHRINK

    def fails(*case):
        try:
            return monotonic() < deadline and judge(*case) is None
        except Exception as other:
            return type(other) is kind

    text, setting = shrunk(text, setting, fails)
    return Counter(failed=1), f"# seed {seed}, {family}, {setting}: {fault[:300]}\n{text}\n"
