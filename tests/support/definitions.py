"""The singleton levels, worked out naively from their definitions.

Each takes a `gac` function from domains to narrower ones, or to None for a wipe-out.
"""

from itertools import permutations


def pairs_of(domains):
    return [(x, a) for x, domain in enumerate(domains) for a in sorted(domain)]


def after(gac, domains, x, a):
    """What survives x = a: nothing, if a domain is emptied."""
    return gac([{a} if y == x else domain for y, domain in enumerate(domains)]) or [set()] * len(
        domains
    )


def largest(gac, domains, keeps):
    """The largest domains in which gac holds and `keeps(survivors, x, a)` for every value."""
    while domains := gac(domains):
        survivors = {(x, a): after(gac, domains, x, a) for x, a in pairs_of(domains)}
        kept = [
            {a for a in domain if keeps(domains, survivors, x, a)}
            for x, domain in enumerate(domains)
        ]
        if kept == domains:
            return domains
        if not all(kept):
            return None
        domains = kept
    return None


def sac(gac, domains):
    return largest(gac, domains, lambda _, survivors, x, a: survivors[x, a][x])


def one_ac(gac, domains):
    def keeps(domains, survivors, x, a):
        return all(any(a in survivors[y, b][x] for b in domains[y]) for y in range(len(domains)))

    return largest(gac, domains, keeps)


def spac(gac, domains):
    def keeps(domains, survivors, x, a):
        allowed = [{b for b in each if a in survivors[y, b][x]} for y, each in enumerate(domains)]
        return all(allowed) and gac(allowed)

    return largest(gac, domains, keeps)


def pc(gac, domains):
    forbidden = set()

    def with_pairs(domains):
        while domains := gac(domains):
            kept = list(domains)
            for x, y in permutations(range(len(domains)), 2):
                kept[x] = {
                    a for a in kept[x] if any((x, a, y, b) not in forbidden for b in kept[y])
                }
            if kept == domains:
                return domains
            if not all(kept):
                return None
            domains = kept
        return None

    while domains := sac(with_pairs, domains):
        known = len(forbidden)
        for x, a in pairs_of(domains):
            left = after(with_pairs, domains, x, a)
            for y, b in pairs_of(domains):
                if y != x and b not in left[y]:
                    forbidden.update([(x, a, y, b), (y, b, x, a)])
        if len(forbidden) == known:
            return domains
    return None
