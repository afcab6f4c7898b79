"""Plug-in levels that, between them, use every documented member of the protocol."""

from csp_cli import IntSet
from csp_cli.levels import Domains, Rule, Stage


class Shave:
    def narrow(self, domains: Domains) -> None:
        for name in domains:
            for end in (domains[name].min, domains[name].max):
                with domains.assuming(name, end) as consistent:
                    pass
                if not consistent:
                    domains.remove(name, end)


class Probe(Stage):
    """For probed.csp, which loses no solution by it. Reports what it sees as statistics."""

    base = "nc"
    algorithms = ("quick", "slow")
    idempotent = True

    def __init__(self, algorithm="none"):
        self.algorithm = algorithm
        self.calls = 0

    def narrow(self, domains: Domains) -> None:
        self.calls += 1
        seen = domains.stats
        seen["calls"] = self.calls
        seen["picked"] = self.algorithm
        seen["sets"] = "; ".join(f"{name} {list(left)}" for name, left in domains.items())
        seen["length"] = len(domains)
        rules: list[Rule] = domains.constraints
        seen["rules"] = repr([(r.label, r.text, sorted(r.variables)) for r in rules])
        seen["holds"] = repr([rules[0].holds({"x": x, "c": 2}) for x in (1, 2)])
        with domains.assuming("x", 2) as consistent:
            seen["inside"] = repr((consistent, list(domains["x"]), domains.failed))
            domains.fail()
            seen["failing"] = repr(domains.failed)
        with domains.assuming("x", 99) as consistent:
            seen["impossible"] = repr(consistent)
        seen["after"] = repr((list(domains["x"]), domains.failed))
        domains.remove("c", 1)
        domains.restrict("x", range(1, 3))
        domains.restrict("g[1,1]", IntSet([(0, 0), (2, 9)]))
        domains.restrict("g[1,2]", (value for value in (3, 1, 8)))


class Hopeless:
    base = "ac"

    def narrow(self, domains: Domains) -> None:
        domains.fail()


class Broken:
    def narrow(self, domains: Domains) -> None:
        raise RuntimeError
