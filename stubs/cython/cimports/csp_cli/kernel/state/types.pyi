from dataclasses import dataclass
from typing import Any, TypeAlias

from cython import pointer
from cython.cimports.csp_cli.kernel.state.numbers import Int, Word
from cython.cimports.libcpp.vector import vector

Holes: TypeAlias = Any
Var: TypeAlias = Domain

WORD: int
INTERVAL: int
BITSET: int
SPARSE: int

FIXED: int
RAISED: int
LOWERED: int
HOLED: int
BOUNDS: int
CHANGED: int

FAILED: int
FIXPOINT: int
AGAIN: int
ENTAILED: int

CONSTANT_COST: int
LINEAR_COST: int
HEAVY_COST: int
COSTS: int

AT_LEAST: int
AT_MOST: int
EQUAL: int
UNEQUAL: int
OUTSIDE: int

DECIDED: int
REFUTED: int
SHORTCUT: int
IMPLIED: int
FIRST_CLAUSE: int

IDLE: int
QUEUED: int
RETIRED: int

@dataclass
class Listener:
    propagator: int
    tag: int
    events: int

@dataclass
class Domain:
    min: Int
    max: Int
    size: Int
    bits: Word
    base: Int
    stamp: Int
    form: int
    listened: int
    id: int
    touched: int
    on_fixed: vector[int]
    on_raised: vector[int]
    on_lowered: vector[int]
    on_changed: vector[int]
    listeners: vector[Listener]
    top: Int
    last_user: Int
    words: vector[Word]
    holes: Holes
    root_min: Int
    root_max: Int
    root_bits: Word
    last_raised: int
    last_lowered: int
    last_fixed: int
    last_hole: int
    removed_at: vector[int]

@dataclass
class Atom:
    var: Var
    kind: int
    value: Int

@dataclass
class Inference:
    atom: Atom
    last: Int
    reason: Int
    old: Int
    previous: int
    level: int

@dataclass
class Cause:
    atom: Atom
    position: Int

@dataclass
class Watch:
    clause: int
    blocker: int

@dataclass
class Mark:
    value: Int
    item: int

def is_lower(a: Mark, b: Mark) -> bool: ...

@dataclass
class Snapshot:
    var: Var
    min: Int
    max: Int
    size: Int
    bits: Word
    stamp: Int

@dataclass
class SavedInt:
    address: pointer[Int]
    value: Int

@dataclass
class HoleEdit:
    var: Var
    first: Int
    last: Int
    added: int

@dataclass
class Level:
    snapshots: Int
    ints: Int
    hole_edits: Int
    inferences: Int
    stamp: Int

@dataclass
class Slot:
    state: Int
    cost: int
    next: int
    propagator: object

@dataclass
class Notice:
    propagator: int
    tag: int
    low: Int
    high: Int

@dataclass
class Stretch:
    start: pointer[Int]
    count: Int

@dataclass
class Term:
    var: Var
    factor: Int
