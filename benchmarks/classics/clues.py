"""The zebra puzzle of examples/zebra.csp, as data for the peers. Houses are numbered 1 to 5."""

GROUPS = [
    ["red", "green", "ivory", "yellow", "blue"],
    ["coffee", "tea", "milk", "orange", "water"],
    ["english", "spaniard", "ukrainian", "norwegian", "japanese"],
    ["old_gold", "chesterfield", "kools", "lucky_strike", "parliament"],
    ["dog", "snails", "fox", "horse", "zebra"],
]
NAMES = [name for group in GROUPS for name in group]
FIXED = {"milk": 3, "norwegian": 1}
# (a, b, k) says that a + k = b.
OFFSETS = [
    ("english", "red", 0),
    ("spaniard", "dog", 0),
    ("coffee", "green", 0),
    ("ukrainian", "tea", 0),
    ("ivory", "green", 1),
    ("old_gold", "snails", 0),
    ("kools", "yellow", 0),
    ("lucky_strike", "orange", 0),
    ("japanese", "parliament", 0),
]
NEIGHBOURS = [("chesterfield", "fox"), ("kools", "horse"), ("norwegian", "blue")]
