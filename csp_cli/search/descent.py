"""Closing in on an optimum."""

from collections.abc import Iterator

from csp_cli.search.plan import NO_LIMIT, SearchEngine

# A better solution is cheap if it takes no more work than this, or than this for each variable.
_CHEAP_WORK, _CHEAP_WORK_FOR_A_VARIABLE = 200_000, 40
# This many cheap ones in a row are a crawl, and worth leaping for.
STEPS_IN_PLACE = 10


def improvements(
    seeker: SearchEngine, goal: int, values: list[int], least: int, patience: int
) -> Iterator[list[int]]:
    """Solutions in which a variable is ever lower than in `values`, down to its minimum.

    After `patience` cheap ones in a row, each leap asks for twice the gain of the last, so that a
    wide objective is not crawled down. Once they cost more, the steps are single again.
    """
    best, leap, steps_in_place = values[goal], 1, patience
    cheap = max(_CHEAP_WORK, _CHEAP_WORK_FOR_A_VARIABLE * len(values))
    while best > least:
        # At most half the gap, so that a leap too far still halves it.
        leap = min(leap, (best - least + 1) // 2)
        found = seeker.seek(best - leap, leap == 1, cheap)
        if found is None and leap == 1:
            found, steps_in_place = (
                seeker.seek(best - 1, True, NO_LIMIT),
                max(patience, STEPS_IN_PLACE),
            )
        if found:
            values = seeker.values()
            best = values[goal]
            seeker.follow(values)
            yield values
            steps_in_place = max(steps_in_place - 1, 0)
            leap = 1 if steps_in_place else 2 * leap
        elif found is None:
            leap = max(leap // 4, 1)
        else:
            least = best - leap + 1
