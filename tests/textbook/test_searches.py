"""The textbook's searches: counts against naive versions, and answers against brute force."""

from collections import Counter
from itertools import combinations, product
from random import Random

import pytest
from command_line import EXAMPLES, csp

import csp_cli
from csp_cli import ModelError, Source

QUEENS = """domain q[1..8] in 1..8
forall i, j in 1..8 where i < j: q[i] != q[j] and abs(q[i] - q[j]) != j - i"""


def loaded(text):
    return csp_cli.load(Source("m.csp", text))


class RandomNetwork:
    """Each constraint is a scope and its allowed tuples."""

    def __init__(self, seed, is_tree=False, arities=(1, 8, 2)):
        rng = Random(seed)
        self.size = rng.randint(3, 6)
        self.domains = {x: list(range(rng.randint(2, 3))) for x in range(self.size)}
        if is_tree:
            scopes = [(rng.randrange(x), x) for x in range(1, self.size)]
        else:
            sizes = rng.choices([1, 2, 3], arities, k=rng.randint(2, 9))
            scopes = [tuple(rng.sample(range(self.size), each)) for each in sizes]
        self.constraints = []
        for scope in scopes:
            rows = list(product(*map(self.domains.get, scope)))
            self.constraints.append((scope, rng.sample(rows, round(0.65 * len(rows)))))
        lines = [f"domain x{x} in 0..{own[-1]}" for x, own in self.domains.items()]
        for scope, rows in self.constraints:
            cases = [" and ".join(map("x{} = {}".format, scope, row)) for row in rows]
            lines.append(f"not not ({' or '.join(cases)})")
        self.model = loaded("\n".join(lines))

    def solutions(self):
        return [
            each
            for each in product(*self.domains.values())
            if all(tuple(each[x] for x in scope) in rows for scope, rows in self.constraints)
        ]


class Naive:
    """Recursive, and it copies the domains. A search returns its conflict set."""

    def __init__(self, network, maintain, var_order, value_order, backjump):
        self.constraints, self.variables = network.constraints, list(network.domains)
        self.fc, self.var_order, self.lcv = maintain == "fc", var_order, value_order == "lcv"
        self.backjump, self.assignments, self.checks, self.found = backjump, 0, 0, []
        domains, blame = dict(network.domains), {x: set() for x in self.variables}
        if not self.fc or self.forward(self.constraints, {}, domains, blame) is None:
            self.search({}, domains, blame)

    def check(self, scope, rows, values):
        self.checks += 1
        return tuple(values[x] for x in scope) in rows

    def forward(self, constraints, values, domains, blame):
        for scope, rows in constraints:
            if len(free := set(scope) - set(values)) == 1:
                [y] = free
                kept = [v for v in domains[y] if self.check(scope, rows, {**values, y: v})]
                if kept != domains[y]:
                    domains[y], blame[y] = kept, blame[y] | set(scope) - {y}
                if not kept:
                    return blame[y]
        return None

    def legal(self, y, values, domains):
        ready = [each for each in self.constraints if set(each[0]) - set(values) == {y}]
        return [
            v
            for v in domains[y]
            if all(tuple({**values, y: v}[x] for x in scope) in rows for scope, rows in ready)
        ]

    def search(self, values, domains, blame):
        if not (free := [x for x in self.variables if x not in values]):
            self.found.append(tuple(values[x] for x in self.variables))
            return set(values)

        def rank(x):
            degree = sum(x in s and len(set(s) - set(values)) > 1 for s, _ in self.constraints)
            left = len(self.legal(x, values, domains))
            return left * ("mrv" in self.var_order), -degree * ("degree" in self.var_order)

        def left_to_others(v):
            return sum(len(self.legal(y, {**values, x: v}, domains)) for y in free if y != x)

        x = min(free, key=rank)
        own, conflicts = [each for each in self.constraints if x in each[0]], set(blame[x])
        for v in sorted(domains[x], key=lambda v: -left_to_others(v) * self.lcv):
            self.assignments += 1
            now, narrowed, blamed = {**values, x: v}, dict(domains), dict(blame)
            if self.fc:
                culprits = self.forward(own, now, narrowed, blamed)
            else:
                ready = (each for each in own if set(each[0]) <= set(now))
                culprits = next((set(s) for s, rows in ready if not self.check(s, rows, now)), None)
            if culprits is None:
                culprits = self.search(now, narrowed, blamed)
                if self.backjump and x not in culprits:
                    return culprits
            conflicts |= culprits
        return conflicts - {x}


class NaiveMac:
    """Maintains arc consistency in a binary network. The queue is a plain list."""

    def __init__(self, network, algorithm):
        self.assignments, self.checks, self.by_value = 0, 0, algorithm == "ac5"
        self.arcs = [
            (number, x, y, {row[::step] for row in rows})
            for number, (scope, rows) in enumerate(network.constraints)
            for step in (1, -1)
            for x, y in [scope[::step]]
        ]
        domains = dict(network.domains)
        if self.propagate([(arc, None) for arc in self.arcs], domains, -1):
            self.search(0, domains)

    def check(self, a, b, rows):
        self.checks += 1
        return (a, b) in rows

    def into(self, y, lost, assigned, cause=None):
        arcs = [arc for arc in self.arcs if arc[2] == y and arc[1] > assigned]
        if self.by_value:
            return [(arc, value) for arc in arcs for value in lost]
        return [(arc, None) for arc in arcs if arc[0] != cause]

    def propagate(self, queue, domains, assigned):
        while queue:
            (number, x, y, rows), gone = queue.pop(0)
            doubtful = [a for a in domains[x] if gone is None or self.check(a, gone, rows)]
            if lost := [a for a in doubtful if not any(self.check(a, b, rows) for b in domains[y])]:
                domains[x] = [a for a in domains[x] if a not in lost]
                if not domains[x]:
                    return False
                queue += [
                    each for each in self.into(x, lost, assigned, number) if each not in queue
                ]
        return True

    def search(self, x, domains):
        for value in domains.get(x, ()):
            self.assignments += 1
            narrowed, lost = {**domains, x: [value]}, [a for a in domains[x] if a != value]
            if self.propagate(self.into(x, lost, x), narrowed, x):
                self.search(x + 1, narrowed)


def listed(model, **options):
    result = csp_cli.solve(model, limit=None, **options)
    assert result.exhausted
    return [tuple(each.values()) for each in result.solutions], result.stats


@pytest.mark.parametrize("seed", range(60))
def test_counts_are_those_of_a_naive_version(seed):
    network = RandomNetwork(seed)
    names = "maintain", "var_order", "value_order", "backjump"
    orders = ["input", "mrv", "degree", "mrv-degree"]
    for choice in product(["none", "fc"], orders, ["min", "lcv"], [False, True]):
        naive = Naive(network, *choice)
        found, stats = listed(
            network.model, search="textbook", **dict(zip(names, choice, strict=True))
        )
        assert found == naive.found, choice
        assert sorted(found) == network.solutions(), choice
        assert (stats["assignments"], stats["checks"]) == (naive.assignments, naive.checks), choice


@pytest.mark.parametrize("algorithm", ["ac3", "ac5"])
def test_arc_consistency_counts_as_a_naive_version(algorithm):
    for seed in range(60):
        network = RandomNetwork(seed, arities=(0, 1, 0))
        naive = NaiveMac(network, algorithm)
        found, stats = listed(network.model, search="textbook", maintain="ac", algorithm=algorithm)
        assert found == network.solutions(), seed
        assert (stats["assignments"], stats["checks"]) == (naive.assignments, naive.checks), seed


def naive_tree_counts(network):
    """Up to the first solution. Each constraint is over a parent and then its child."""
    counts, domains, order = Counter(), dict(network.domains), [0]
    above = {child: (parent, rows) for (parent, child), rows in network.constraints}
    for x in order:
        order += [child for child in above if above[child][0] == x]

    def check(a, b, rows):
        counts["checks"] += 1
        return (a, b) in rows

    for child in reversed(order[1:]):
        x, rows = above[child]
        domains[x] = [a for a in domains[x] if any(check(a, b, rows) for b in domains[child])]
        if not domains[x]:
            return 0, counts["checks"]
    values = {0: domains[0][0]}
    for child in order[1:]:
        x, rows = above[child]
        values[child] = next(b for b in domains[child] if check(values[x], b, rows))
    return sum(domains[x].index(values[x]) + 1 for x in order), counts["checks"]


def naive_min_conflicts_counts(network, seed):
    rng, values, counts = Random(seed), {}, Counter()

    def is_broken(scope, rows, values):
        return tuple(values[x] for x in scope) not in rows

    def choose(x):
        ready = [c for c in network.constraints if x in c[0] and set(c[0]) <= {x, *values}]
        scores = [sum(is_broken(*c, {**values, x: v}) for c in ready) for v in network.domains[x]]
        values[x] = rng.choice([v for v in network.domains[x] if scores[v] == min(scores)])
        counts.update(assignments=1, checks=len(ready) * len(scores))

    for x in network.domains:
        choose(x)
    while broken := {x for c in network.constraints if is_broken(*c, values) for x in c[0]}:
        if counts["assignments"] > 100:
            return None
        choose(rng.choice(sorted(broken)))
    return counts["assignments"], counts["checks"]


def test_the_tree_and_min_conflicts_count_as_naive_versions():
    repaired = 0
    for seed in range(80):
        tree, network = RandomNetwork(seed, is_tree=True), RandomNetwork(seed)
        stats = csp_cli.solve(tree.model, search="tree").stats
        assert (stats["assignments"], stats["checks"]) == naive_tree_counts(tree), seed
        if counts := naive_min_conflicts_counts(network, seed):
            stats = csp_cli.solve(network.model, search="min-conflicts", seed=seed).stats
            assert (stats["assignments"], stats["checks"]) == counts, seed
            repaired += counts[0] > network.size
    assert repaired > 5


@pytest.mark.parametrize("seed", range(40))
def test_levels_and_cutsets_lose_no_solution(seed):
    network = RandomNetwork(seed)
    for level in "nc", "ac", "gac", "sac", "pc":
        found, _ = listed(network.model, search="textbook", maintain=level, var_order="mrv")
        assert sorted(found) == network.solutions(), level
    assert sorted(listed(network.model, search="tree")[0]) == network.solutions()
    assert listed(network.model, search="textbook", level="gac")[0] == network.solutions()


@pytest.mark.parametrize("seed", range(40))
def test_a_tree_is_solved_with_no_backtracking(seed):
    network = RandomNetwork(seed, is_tree=True)
    result = csp_cli.solve(network.model, search="tree")
    assert result.found == bool(network.solutions())
    assert result.stats["cutset"] == "none"
    assert result.stats["nodes"] == (network.size + 1) * result.found


@pytest.mark.parametrize(("maintain", "assignments"), [(None, 876), ("none", 876), ("fc", 88)])
@pytest.mark.parametrize("text", [QUEENS, (EXAMPLES / "queens.csp").read_text()])
def test_eight_queens_take_what_the_books_say(text, maintain, assignments):
    result = csp_cli.solve(loaded(text), search="textbook", maintain=maintain)
    assert result.stats["assignments"] == assignments


def test_min_conflicts_places_queens():
    [found] = csp_cli.solve(loaded(QUEENS.replace("8", "20")), search="min-conflicts").solutions
    pairs = combinations(enumerate(found["q"]), 2)
    assert all(abs(a - b) not in (0, j - i) for (i, a), (j, b) in pairs)


@pytest.mark.parametrize("rule", ["alldifferent(x)", "1 > 2"])
def test_min_conflicts_never_says_that_there_is_none(rule, tmp_path):
    (path := tmp_path / "m.csp").write_text(f"domain x[1..3] in 1..2; {rule}")
    outcome = csp("solve", path, "--search", "min-conflicts", "--format", "json")
    assert (outcome.status, outcome.json["status"]) == (3, "unknown")
    outcome = csp("solve", path, "--search", "min-conflicts", "--expect", "unsat")
    assert outcome.status == 3
    assert "time limit" not in outcome.err


@pytest.mark.parametrize("search", ["textbook", "tree"])
@pytest.mark.parametrize(
    "rest", ["maximize x + 6 div y", "show x", "let s = x + y; show s", "minimize x; show y", ""]
)
def test_optima_and_what_is_shown_are_as_in_the_default_search(search, rest):
    model = loaded(f"domain x, y, z in 0..3; x + y >= z + 2; {rest}")
    ours, default = (csp_cli.solve(model, limit=None, search=each) for each in (search, "auto"))
    assert (ours.status, ours.objective) == (default.status, default.objective)
    assert sorted(map(str, ours.solutions)) == sorted(map(str, default.solutions))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"var_order": "mrv"}, "one search only"),
        ({"search": "textbook", "var_order": "wdeg"}, "no order"),
        ({"search": "textbook", "maintain": "ac", "backjump": True}, "none or fc"),
        ({"search": "tree", "maintain": "fc"}, "takes no --maintain"),
        ({"search": "min-conflicts", "limit": None}, "one solution"),
        ({"search": "textbook", "jobs": 2}, "one process"),
    ],
)
def test_what_a_search_cannot_do_is_refused(options, words):
    with pytest.raises(ModelError, match=words):
        csp_cli.solve(loaded(QUEENS), **options)


def test_searches_are_compared():
    outcome = csp("compare", EXAMPLES / "queens.csp", "--searches", "--format", "json")
    rows = {each["search"]: each for each in outcome.json["searches"]}
    assert (outcome.status, outcome.json["status"]) == (0, "sat")
    assert (rows["backtracking"]["assignments"], rows["fc"]["assignments"]) == (876, 88)
