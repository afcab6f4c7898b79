"""Planning problems as a newcomer would write them, with data drawn from a seed.

The solver was tuned with the TUNED families in view. The UNSEEN ones were written beforehand, and
run only to be reported.
"""

import math
import random
from itertools import combinations

TUNED, UNSEEN = {}, {}


def family(group):
    return lambda make: group.setdefault(make.__name__.replace("_", "-"), make)


def instance(name, seed):
    data, text = (TUNED | UNSEEN)[name](Draw(f"{name} {seed}"))
    lines = [f"let {key} = {str(value).replace(' ', '')}" for key, value in data.items()]
    return "\n".join([*lines, *map(str.strip, text.strip().splitlines())]) + "\n"


class Draw(random.Random):
    def numbers(self, low, high, *shape):
        if not shape:
            return self.randint(low, high)
        return [self.numbers(low, high, *shape[1:]) for _ in range(shape[0])]

    def distances(self, count):
        places = self.numbers(0, 500, count, 2)
        return [[round(math.dist(here, there)) for there in places] for here in places]

    def pairs(self, count, chance):
        return [[*pair] for pair in combinations(range(1, count + 1), 2) if self.random() < chance]


@family(TUNED)
def depots_with_capacity(draw):
    data = dict(fee=draw.numbers(300, 600, 14), room=draw.numbers(120, 260, 14))
    return (
        data | dict(load=draw.numbers(5, 35, 45), trip=draw.numbers(10, 120, 45, 14)),
        """
        domain depot[1..45] in 1..14
        domain open[1..14] in 0..1
        forall d in 1..14: sum(load[c] * (depot[c] = d) for c in 1..45) <= room[d] * open[d]
        minimize sum(fee[d] * open[d] for d in 1..14) + sum(trip[c, depot[c]] for c in 1..45)""",
    )


@family(TUNED)
def pipes_to_build(draw):
    data = dict(have=draw.numbers(40, 70, 6), want=draw.numbers(10, 35, 9))
    return (
        data | dict(unit=draw.numbers(2, 9, 6, 9), fee=draw.numbers(30, 120, 6, 9)),
        """
        domain flow[1..6, 1..9] in 0..100
        forall s in 1..6: sum(flow[s]) <= have[s]
        forall t in 1..9: sum(flow[.., t]) = want[t]
        minimize sum(unit[s, t] * flow[s, t] + fee[s, t] * (flow[s, t] > 0) for s in 1..6, t in 1..9)""",
    )


@family(TUNED)
def shared_line(draw):
    return (
        dict(due=draw.numbers(0, 60, 4, 10), setup=draw.numbers(150, 400, 4)),
        """
        domain made[1..4, 1..10], kept[1..4, 0..10] in 0..600
        domain on[1..4, 1..10] in 0..1
        forall p in 1..4: kept[p, 0] = 0
        forall p in 1..4, w in 1..10: kept[p, w - 1] + made[p, w] = due[p, w] + kept[p, w]
        forall p in 1..4, w in 1..10: on[p, w] = 0 -> made[p, w] = 0
        forall w in 1..10: sum(made[.., w]) <= 240
        minimize sum(setup[p] * on[p, w] + 2 * kept[p, w] for p in 1..4, w in 1..10)""",
    )


@family(TUNED)
def auction(draw):
    lots = [sorted(draw.sample(range(1, 61), 4)) for _ in range(220)]
    return (
        dict(lots=lots, bid=draw.numbers(100, 400, 220)),
        """
        domain wins[1..220] in 0..1
        forall l in 1..60: sum(wins[b] for b in 1..220, k in 1..4 where lots[b, k] = l) <= 1
        maximize sum(bid[b] * wins[b] for b in 1..220)""",
    )


@family(TUNED)
def delivery_round(draw):
    return (
        dict(km=draw.distances(70)),
        """
        domain after[1..70] in 1..70
        circuit(after)
        minimize sum(km[stop, after[stop]] for stop in 1..70)""",
    )


@family(TUNED)
def seating_wishes(draw):
    apart, together = draw.pairs(24, 0.2), draw.pairs(24, 0.15)
    return (
        dict(apart=apart, together=together, a=len(apart), t=len(together)),
        """
        domain seat[1..24] in 1..4
        forall k in 1..4: sum(seat[g] = k for g in 1..24) <= 6
        minimize 2 * sum(seat[apart[k, 1]] = seat[apart[k, 2]] for k in 1..a) +
            sum(seat[together[k, 1]] != seat[together[k, 2]] for k in 1..t)""",
    )


@family(TUNED)
def one_machine(draw):
    data = dict(takes=draw.numbers(2, 20, 16), ready=draw.numbers(0, 60, 16))
    return (
        data | dict(weight=draw.numbers(1, 9, 16)),
        """
        domain start[1..16] in 0..400
        disjunctive(start, takes)
        forall j in 1..16: start[j] >= ready[j]
        minimize sum(weight[j] * (start[j] + takes[j]) for j in 1..16)""",
    )


@family(TUNED)
def vans(draw):
    return (
        dict(kg=draw.numbers(22, 58, 26)),
        """
        domain van[1..26] in 1..16
        domain used[1..16] in 0..1
        forall v in 1..16: sum(kg[p] * (van[p] = v) for p in 1..26) <= 100
        forall p in 1..26: used[van[p]] = 1
        minimize sum(used)""",
    )


@family(TUNED)
def soft_rules(draw):
    rules = [draw.sample(range(1, 91), 3) for _ in range(520)]
    return (
        dict(on=rules, want=draw.numbers(0, 1, 520, 3), fine=draw.numbers(1, 3, 520)),
        """
        domain x[1..90] in 0..1
        minimize sum(fine[r] * all(x[on[r, k]] != want[r, k] for k in 1..3) for r in 1..520)""",
    )


@family(TUNED)
def medians(draw):
    return (
        dict(km=draw.distances(50)),
        """
        domain hub[1..50] in 0..1
        domain served[1..50] in 1..50
        sum(hub) = 6
        forall town in 1..50: hub[served[town]] = 1
        minimize sum(km[town, served[town]] for town in 1..50)""",
    )


@family(TUNED)
def uneven_machines(draw):
    return (
        dict(hours=draw.numbers(10, 99, 40, 6)),
        """
        domain on[1..40] in 1..6
        minimize max(sum(hours[j, m] * (on[j] = m) for j in 1..40) for m in 1..6)""",
    )


@family(TUNED)
def project_plan(draw):
    order = draw.pairs(30, 0.07)
    data = dict(days=draw.numbers(1, 10, 30), uses=draw.numbers(0, 7, 3, 30), order=order)
    return (
        data | dict(n=len(order)),
        """
        domain start[1..30] in 0..200
        forall k in 1..n: start[order[k, 1]] + days[order[k, 1]] <= start[order[k, 2]]
        forall r in 1..3: cumulative(start, days, uses[r], 14)
        minimize max(start[t] + days[t] for t in 1..30)""",
    )


@family(UNSEEN)
def call_centre(draw):
    return (
        dict(calls=draw.numbers(4, 22, 96), pay=draw.numbers(80, 130, 2, 96)),
        """
        domain long[0..95], short[0..95] in 0..30
        forall h in 0..95: (sum(long[(h - k) mod 96] for k in 0..16 where k != 8) +
            sum(short[(h - k) mod 96] for k in 0..6)) >= calls[h + 1]
        minimize sum(2 * pay[1, h + 1] * long[h] + pay[2, h + 1] * short[h] for h in 0..95)""",
    )


@family(UNSEEN)
def power_stations(draw):
    data = dict(top=draw.numbers(60, 200, 8), rate=draw.numbers(10, 30, 8))
    return (
        data | dict(ignite=draw.numbers(200, 900, 8), need=draw.numbers(200, 480, 16)),
        """
        domain lit[1..8, 0..16] in 0..1
        domain out[1..8, 1..16] in 0..200
        forall g in 1..8: lit[g, 0] = 0
        forall g in 1..8, h in 1..16: top[g] div 3 * lit[g, h] <= out[g, h] <= top[g] * lit[g, h]
        forall h in 1..16: sum(out[.., h]) = need[h]
        minimize sum(ignite[g] * (lit[g, h] > lit[g, h - 1]) for g in 1..8, h in 1..16) +
            sum(rate[g] * out[g, h] + 150 * lit[g, h] for g in 1..8, h in 1..16)""",
    )


@family(UNSEEN)
def menu(draw):
    return (
        dict(gives=draw.numbers(0, 40, 8, 40), price=draw.numbers(20, 90, 40)),
        """
        domain portions[1..40] in 0..6
        forall n in 1..8: 600 <= sum(gives[n, f] * portions[f] for f in 1..40) <= 760
        sum(portions[f] >= 1 for f in 1..40) >= 10
        minimize sum(price[f] * portions[f] for f in 1..40)""",
    )


@family(UNSEEN)
def crews(draw):
    legs = [sorted(draw.sample(range(1, 46), 3)) for _ in range(450)]
    return (
        dict(legs=legs, cost=draw.numbers(200, 900, 450)),
        """
        domain flown[1..450] in 0..1
        forall l in 1..45: sum(flown[r] for r in 1..450, k in 1..3 where legs[r, k] = l) = 1
        minimize sum(cost[r] * flown[r] for r in 1..450)""",
    )


@family(UNSEEN)
def reviewers(draw):
    return (
        dict(fit=draw.numbers(0, 9, 60, 20)),
        """
        domain reads[1..60, 1..20] in 0..1
        forall p in 1..60: sum(reads[p]) = 3
        forall r in 1..20: 8 <= sum(reads[.., r]) <= 10
        forall p in 1..60: sum(reads[p, r] for r in 1..6) >= 1
        maximize sum(fit[p, r] * reads[p, r] for p in 1..60, r in 1..20)""",
    )


@family(UNSEEN)
def fire_stations(draw):
    return (
        dict(km=draw.distances(90), homes=draw.numbers(1, 50, 90)),
        """
        domain built[1..90] in 0..1
        sum(built) <= 8
        maximize sum(homes[t] * any(built[s] = 1 for s in 1..90 where km[s, t] <= 90) for t in 1..90)""",
    )


@family(UNSEEN)
def balanced_classes(draw):
    return (
        dict(mark=draw.numbers(40, 99, 30), girl=draw.numbers(0, 1, 30)),
        """
        domain room[1..30] in 1..5
        forall c in 1..5: sum(room[p] = c for p in 1..30) = 6
        forall c in 1..5: sum(girl[p] * (room[p] = c) for p in 1..30) >= 1
        minimize sum(abs(5 * sum(mark[p] * (room[p] = c) for p in 1..30) - sum(mark)) for c in 1..5)""",
    )


@family(UNSEEN)
def quarry(draw):
    return (
        dict(ore=draw.numbers(-30, 40, 8, 30), rock=draw.numbers(5, 20, 8, 30)),
        """
        domain dug[1..8, 1..30] in 0..1
        forall d in 2..8, c in 1..30, e in c - 1..c + 1 where 1 <= e <= 30: dug[d, c] = 1 -> dug[d - 1, e] = 1
        sum(rock[d, c] * dug[d, c] for d in 1..8, c in 1..30) <= 1100
        maximize sum(ore[d, c] * dug[d, c] for d in 1..8, c in 1..30)""",
    )


@family(UNSEEN)
def runway(draw):
    return (
        dict(target=sorted(draw.numbers(20, 130, 18)), gap=draw.numbers(3, 9, 18, 18)),
        """
        domain lands[1..18] in 0..260
        forall a in 1..18, b in a + 1..18: (lands[a] + gap[a, b] <= lands[b] or
            lands[b] + gap[b, a] <= lands[a])
        minimize sum(abs(lands[a] - target[a]) for a in 1..18)""",
    )


@family(UNSEEN)
def channels(draw):
    near = draw.pairs(45, 0.45)
    return (
        dict(near=near, n=len(near)),
        """
        domain channel[1..45] in 1..20
        forall k in 1..n: channel[near[k, 1]] != channel[near[k, 2]]
        minimize max(channel)""",
    )


@family(UNSEEN)
def office_layout(draw):
    return (
        dict(metres=draw.distances(8), walks=draw.numbers(0, 6, 8, 8)),
        """
        domain place[1..8] in 1..8
        alldifferent(place)
        minimize sum(walks[a, b] * metres[place[a], place[b]] for a in 1..8, b in a + 1..8)""",
    )


@family(UNSEEN)
def containers(draw):
    data = dict(tons=draw.numbers(10, 90, 36), worth=draw.numbers(10, 99, 36))
    return (
        data | dict(hold=draw.numbers(140, 260, 4)),
        """
        domain ship[1..36] in 0..4
        forall s in 1..4: sum(tons[c] * (ship[c] = s) for c in 1..36) <= hold[s]
        maximize sum(worth[c] * (ship[c] != 0) for c in 1..36)""",
    )
