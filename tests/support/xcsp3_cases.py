"""Each form of XCSP3 constraint, beside its meaning in Python. The variables are x[0] to x[3]."""

from itertools import combinations, pairwise
from math import fmod, trunc

VALUES = range(-1, 4)


def instance(constraints, variables='<array id="x" size="[4]"> -1..3 </array>', objectives=""):
    kind = "COP" if objectives else "CSP"
    return (
        f'<instance format="XCSP3" type="{kind}">\n<variables>{variables}</variables>\n'
        f"<constraints>\n{constraints}\n</constraints>\n{objectives}</instance>"
    )


def tag(name, attributes="", **parts):
    """A part is its text, or a list of texts. What comes before a `|` is its attributes."""
    inner = []
    for part, texts in parts.items():
        for text in [texts] if isinstance(texts, str) else texts:
            own, _, text = text.rpartition("|")
            inner.append(f"<{part.rstrip('_')} {own}> {text} </{part.rstrip('_')}>")
    return f"<{name} {attributes}>{''.join(inner)}</{name}>"


def intension(text):
    return f"<intension> {text} </intension>"


def distinct(values):
    return len(set(values)) == len(values)


def cycle_length(nexts):
    """0 unless the nodes that move make one cycle."""
    moving = [at for at, each in enumerate(nexts) if each != at]
    if sorted(nexts) != list(range(len(nexts))) or not moving:
        return 0
    seen, node = set(), moving[0]
    while node not in seen:
        seen.add(node)
        node = nexts[node]
    return len(seen) * (len(seen) == len(moving))


def apart(one, other):
    """Each is an origin and a length."""
    return sum(one) <= other[0] or sum(other) <= one[0]


def peak(tasks):
    return max(sum(h for s, d, h in tasks if s <= t < s + d) for t in range(-2, 9))


def load(x, sizes, number):
    return sum(size for each, size in zip(x, sizes, strict=False) if each == number)


def precedes(x, values):
    return all(b not in x or a in x[: x.index(b)] for a, b in pairwise(values))


X, A, B, C, D = "x[]", "x[0]", "x[1]", "x[2]", "x[3]"
AB, CD, ABC, SQUARE = "x[0..1]", "x[2..3]", "x[0..2]", "(x[0],x[1])(x[2],x[3])"
CASES = {
    "arithmetic": (intension("eq(add(x[0],mul(2,x[1]),neg(x[2])),sub(sqr(x[3]),abs(x[0])))"), lambda a, b, c, d: a + 2 * b - c == d * d - abs(a)),
    "div": (intension("eq(div(sub(x[0],2),sub(mul(x[1],2),1)),x[2])"), lambda a, b, c, d: trunc((a - 2) / (2 * b - 1)) == c),
    "mod": (intension("eq(mod(sub(x[0],x[3]),sub(mul(x[1],2),3)),x[2])"), lambda a, b, c, d: fmod(a - d, 2 * b - 3) == c),
    "pow": (intension("le(pow(x[0],abs(x[1])),dist(x[2],max(x[3],min(x[0],x[1],1))))"), lambda a, b, c, d: a ** abs(b) <= abs(c - max(d, min(a, b, 1)))),
    "logic": (intension("imp(or(gt(x[0],1),not(ge(x[1],0))),and(ne(x[2],x[3]),lt(x[2],2)))"), lambda a, b, c, d: not (a > 1 or b < 0) or (c != d and c < 2)),
    "xor": (intension("xor(gt(x[0],0),gt(x[1],0),gt(x[2],0))"), lambda a, b, c, d: (a > 0) ^ (b > 0) ^ (c > 0)),
    "iff": (intension("iff(gt(x[0],0),gt(x[1],0),gt(x[2],0))"), lambda a, b, c, d: (a > 0) == (b > 0) == (c > 0)),
    "if": (tag("intension", function="eq(if(eq(x[0],x[1],x[2]),1,add(lt(x[0],0),2)),x[3])"), lambda a, b, c, d: d == (1 if a == b == c else 2 + (a < 0))),
    "sets": (intension("and(in(add(x[0],x[1]),set(0,2,5)),notin(x[2],set(1,-1)))"), lambda a, b, c, d: a + b in (0, 2, 5) and abs(c) != 1),
    "unary table": (tag("extension", list=A, supports="-1 1..2") + tag("extension", list=B, conflicts="0"), lambda a, b, c, d: a in (-1, 1, 2) and b != 0),
    "starred": (tag("extension", list=ABC, supports="(0,*,1)(*,*,3) (2,9,2)"), lambda a, b, c, d: (a, c) == (0, 1) or c == 3),
    "conflicts": (tag("extension", list="x[0] x[1] x[0]", conflicts="(0,*,0)(1,2,1)(2,2,3)"), lambda a, b, c, d: a != 0 and (a, b) != (1, 2)),
    "no conflicts": (tag("extension", list=AB, conflicts=""), lambda *x: True),
    "regular": (tag("regular", list=X, transitions="(a,0,a)(a,-1,b)(b,3,b)(b,0,c)", start="a", final="a c"), lambda *x: x in {(0, 0, 0, 0), (-1, 3, 3, 0), (0, -1, 3, 0), (0, 0, -1, 0)}),
    "nondeterministic": (tag("regular", list=X, transitions="(a,0,a)(a,1,a)(a,1,b)(b,0,c)(b,1,c)", start="a", final="c"), lambda *x: set(x) <= {0, 1} and x[2] == 1),
    "mdd": (tag("mdd", list=ABC, transitions="(r,0,m)(r,2,n)(m,1,p)(n,1,p)(n,-1,q)(p,3,t)(q,0,t)"), lambda *x: x[:3] in {(0, 1, 3), (2, 1, 3), (2, -1, 0)}),
    "allDifferent": ("<allDifferent> x[0] add(x[1],1) x[2..3] </allDifferent>", lambda a, b, c, d: distinct([a, b + 1, c, d])),
    "except one": (tag("allDifferent", list=X, except_="2"), lambda *x: distinct([v for v in x if v != 2])),
    "except two": (tag("allDifferent", list=X, except_="-1 2"), lambda *x: distinct([v for v in x if v not in (-1, 2)])),
    "lists differ": (tag("allDifferent", list=[AB, CD]), lambda *x: x[:2] != x[2:]),
    "lists except": (tag("allDifferent", list=[AB, CD], except_="(0,1)"), lambda *x: x[:2] != x[2:] or x[:2] == (0, 1)),
    "matrix differs": (tag("allDifferent", matrix=SQUARE), lambda a, b, c, d: a != b != d != c != a),
    "allEqual": ("<allEqual> x[1..3] </allEqual>", lambda a, b, c, d: b == c == d),
    "allEqual except": (tag("allEqual", list=X, except_="0"), lambda *x: len(set(x) - {0}) < 2),
    "ordered": (tag("ordered", list=X, operator="ge"), lambda a, b, c, d: a >= b >= c >= d),
    "ordered by case": ('<ordered case="strictlyIncreasing"> x[] </ordered>', lambda a, b, c, d: a < b < c < d),
    "ordered lengths": (tag("ordered", list=ABC, lengths="2 -1", operator="le"), lambda a, b, c, d: a + 2 <= b and b - 1 <= c),
    "lex": (tag("lex", list=[AB, CD], operator="gt"), lambda *x: x[:2] > x[2:]),
    "lex limit": (tag("lex", list=[AB, "1 2"], operator="le"), lambda *x: x[:2] <= (1, 2)),
    "lex matrix": (tag("lex", matrix=SQUARE, operator="le"), lambda *x: x[:2] <= x[2:] and x[::2] <= x[1::2]),
    "precedence": (tag("precedence", list=X, values="2 0 1"), lambda *x: precedes(x, [2, 0, 1])),
    "precedence covered": (tag("precedence", list=X, values='covered="true"|2 0'), lambda *x: precedes(x, [2, 0]) and 0 in x),
    "precedence of all": ("<precedence> x[] </precedence>", lambda *x: precedes(x, VALUES)),
    "sum": (tag("sum", list=ABC, coeffs="2x2 -1", condition="(gt,x[3])"), lambda a, b, c, d: 2 * a + 2 * b - c > d),
    "scalar product": (tag("sum", list=AB, coeffs=CD, condition="(in,2..5)"), lambda a, b, c, d: 2 <= a * c + b * d <= 5),
    "sum of trees": (tag("sum", list="eq(x[0],1) mul(x[1],x[2])", condition="(notin,{0,3})"), lambda a, b, c, d: (a == 1) + b * c not in (0, 3)),
    "count": (tag("count", list=ABC, values="1 3", condition="(eq,x[3])"), lambda *x: x[:3].count(1) + x[:3].count(3) == x[3]),
    "count variables": (tag("count", list=AB, values=CD, condition="(ne,1)"), lambda a, b, c, d: (a in (c, d)) == (b in (c, d))),
    "nValues": (tag("nValues", list=ABC, condition="(le,x[3])"), lambda *x: len(set(x[:3])) <= x[3]),
    "not all equal": (tag("nValues", list=X, condition="(gt,1)"), lambda *x: len(set(x)) > 1),
    "nValues except": (tag("nValues", list=X, except_="0", condition="(eq,2)"), lambda *x: len(set(x) - {0}) == 2),
    "cardinality": (tag("cardinality", list=X, values="0 2", occurs="1..2 0..1"), lambda *x: 1 <= x.count(0) <= 2 and x.count(2) <= 1),
    "closed": (tag("cardinality", list=AB, values='closed="true"|0 2', occurs=CD), lambda a, b, c, d: {a, b} <= {0, 2} and ((a, b).count(0), (a, b).count(2)) == (c, d)),
    "cardinality of variables": (tag("cardinality", list=ABC, values=D, occurs="2"), lambda *x: x[:3].count(x[3]) == 2),
    "minimum": (tag("minimum", list=ABC, condition="(lt,x[3])"), lambda *x: min(x[:3]) < x[3]),
    "maximum": (tag("maximum", list='startIndex="1"|x[0..2]', index='rank="last"|x[3]'), lambda *x: x[3] == max(range(3), key=lambda at: (x[at], at)) + 1),
    "minimumArg": (tag("minimumArg", 'rank="first"', list=ABC, condition="(eq,x[3])"), lambda *x: x[3] == x.index(min(x[:3]))),
    "element": (tag("element", list='startIndex="1"|x[0..1]', index=C, value=D), lambda *x: x[2] in (1, 2) and x[x[2] - 1] == x[3]),
    "element first": (tag("element", list=ABC, index='rank="first"|x[3]', value="2"), lambda *x: 2 in x[:3] and x.index(2) == x[3]),
    "element of values": (tag("element", list="3 0 2", index=A, condition="(ge,x[1])"), lambda a, b, c, d: 0 <= a < 3 and (3, 0, 2)[a] >= b),
    "member": (tag("element", list=ABC, value=D), lambda *x: x[3] in x[:3]),
    "element matrix": (tag("element", matrix='startColIndex="1"|(1,2,3)(0,0,2)', index=AB, value=C), lambda a, b, c, d: a in (0, 1) and b > 0 and [(1, 2, 3), (0, 0, 2)][a][b - 1] == c),
    "channel": ("<channel> x[] </channel>", lambda *x: all(v >= 0 and x[v] == at for at, v in enumerate(x))),
    "channel two": (tag("channel", list=['startIndex="1"|x[0..1]', CD]), lambda *x: x in {(0, 1, 1, 2), (1, 0, 2, 1)}),
    "channel longer": (tag("channel", list=[A, "x[1..3]"]), lambda a, *y: 0 <= a < 3 and y[a] == 0),
    "channel value": (tag("channel", list=ABC, value=D), lambda *x: x[:3].count(1) == 1 and x.index(1) == x[3]),
    "noOverlap": (tag("noOverlap", origins=ABC, lengths="2 0 1"), lambda a, b, c, d: apart((a, 2), (c, 1))),
    "zero counts": (tag("noOverlap", 'zeroIgnored="false"', origins=ABC, lengths="2 0 1"), lambda *x: all(apart(*p) for p in combinations(zip(x, (2, 0, 1), strict=False), 2))),
    "variable lengths": (tag("noOverlap", origins=AB, lengths=CD), lambda a, b, c, d: 0 in (c, d) or apart((a, c), (b, d))),
    "boxes": (tag("noOverlap", origins=SQUARE, lengths="(2,1)(1,3)"), lambda a, b, c, d: apart((a, 2), (c, 1)) or apart((b, 1), (d, 3))),
    "cumulative": (tag("cumulative", origins=ABC, lengths="2 1 3", heights="1 2 1", condition="(le,x[3])"), lambda a, b, c, d: peak([(a, 2, 1), (b, 1, 2), (c, 3, 1)]) <= d),
    "cumulative ends": (tag("cumulative", origins=AB, lengths="2 1", ends=CD, heights="2 2", condition="(lt,4)"), lambda a, b, c, d: (c, d) == (a + 2, b + 1) and apart((a, 2), (b, 1))),
    "binPacking": (tag("binPacking", list=X, sizes="3 2 2 1", condition="(le,4)"), lambda *x: all(load(x, (3, 2, 2, 1), b) <= 4 for b in x)),
    "binPacking least": (tag("binPacking", list=X, sizes="3 2 2 1", condition="(ge,3)"), lambda *x: all(load(x, (3, 2, 2, 1), b) >= 3 for b in x)),
    "limits": (tag("binPacking", list=X, sizes="3 2 2 1", limits="5 2 3"), lambda *x: all(load(x, (3, 2, 2, 1), b) <= (5, 2, 3)[b] for b in range(3))),
    "limits of all": (tag("binPacking", list="abs(x[0]) abs(x[1])", sizes="3 2", limits="5 2 3 4"), lambda a, b, c, d: abs(a) != 1 and not a == b > 0),
    "loads": (tag("binPacking", list=AB, sizes="1 2", loads=CD), lambda a, b, c, d: (c, d) == (load((a, b), (1, 2), 0), load((a, b), (1, 2), 1))),
    "knapsack": ("<knapsack><list>x[0..2]</list><weights>1 2 3</weights><condition>(le,4)</condition><profits>3 1 2</profits><condition>(ge,x[3])</condition></knapsack>", lambda a, b, c, d: a + 2 * b + 3 * c <= 4 and 3 * a + b + 2 * c >= d),
    "circuit": ("<circuit> x[] </circuit>", lambda *x: cycle_length(x) > 0),
    "circuit size": (tag("circuit", list=ABC, size=D), lambda *x: 0 < cycle_length(x[:3]) == x[3]),
    "instantiation": (tag("instantiation", list=ABC, values="1x2 -1"), lambda *x: x[:3] == (1, 1, -1)),
    "clause": (tag("extension", list=AB, supports="(0,0)(0,1)(1,0)(1,1)") + "<clause> x[0] not(x[1]) </clause>", lambda *x: x[:2] in {(0, 0), (1, 0), (1, 1)}),
    "group": ("<block><block><group>" + tag("sum", list="%...", condition="(le,%0)") + "<args> 2 x[0..1] </args><args> x[0] x[1..3] </args></group></block></block>", lambda a, b, c, d: a + b <= 2 and b + c + d <= a),
    "slide": ("<slide><list> x[] </list>" + intension("ne(%0,%1)") + "</slide>", lambda a, b, c, d: a != b != c != d),
    "circular slide": ('<slide circular="true"><list offset="2" collect="3"> x[] </list>' + intension("le(add(%0,%1),%2)") + "</slide>", lambda a, b, c, d: a + b <= c and c + d <= a),
    "slide of two": ("<slide><list> x[0..1] </list><list> x[2..3] </list>" + tag("extension", list="%0 %1", supports="(0,1)(2,*)") + "</slide>", lambda a, b, c, d: all(p == (0, 1) or p[0] == 2 for p in ((a, c), (b, d)))),
}  # fmt: skip
