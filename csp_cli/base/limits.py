"""The sizes that the solver refuses to pass. docs/limits.md states them."""

# The kernel's integers. Two bits of a machine word are spare, so that a few may be added.
MAX_VALUE = 2**61

# An exact filter refuses to break one domain into more intervals than this.
MAX_INTERVALS = 1_000_000

# What a filtering algorithm may allocate beside the model, in bytes.
MAX_ALGORITHM_BYTES = 2**30

# The values that a singleton level will probe, and the pairs that AC-3 or AC-4 test on one arc.
MAX_PROBED_VALUES = 10_000_000
MAX_TESTED_PAIRS = 10**9

# The largest power that is worked out when a solution is checked.
MAX_POWER_BITS = 1_000_000

# One model or solution file.
MAX_FILE_BYTES = 64 * 2**20

# One table of data. A spreadsheet has 2**20 rows.
MAX_TABLE_ROWS = 1_100_000
MAX_TABLE_CELLS = 5_000_000
# A workbook or an XCSP3 file once it is unpacked, and any part of a workbook but its sheets, their
# texts and its pictures.
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_WORKBOOK_PART_BYTES = 16 * 2**20

MAX_FLATZINC_BYTES = 256 * 2**20
# How far from 0 a FlatZinc variable is first searched, on a side where no bound can be derived.
# A float stays nearer, since it is printed with only 16 digits.
ASSUMED_INTEGER = 10**15
ASSUMED_FLOAT = 10**6
# Names, numbers and signs in one file. A list of plain integers, however long, counts as one.
MAX_TOKENS = 5_000_000

# Operations inside one another, and the dimensions of a list. Whatever walks a Model recurses.
MAX_NESTING = 100
# The same, for the term that a `let` or a function gives. It is then put inside other terms.
MAX_NAMED_NESTING = 50

MAX_VARIABLES = 2_000_000

# Constraints after expansion, and the bindings that one `forall` or generator keeps.
MAX_CONSTRAINTS = 3_000_000
MAX_BINDINGS = 3_000_000

# For `regular`: the length of the word times the number of states.
MAX_UNROLLED_STATES = 50_000_000

# The work of expanding a model: a step is a binding tried, or a term or list item produced.
MAX_EXPANSION_STEPS = 40_000_000

# A constant's numerator and denominator. Python prints no integer of more than 4,300 digits.
MAX_CONSTANT_DIGITS = 3_000
# A disequation over real variables: its degree, and the pairs of terms in one product when it has
# to be multiplied out.
MAX_DEGREE = 1_000
MAX_TERM_PAIRS = 10_000_000
# The vertices that HSA or POLYSA keep, in bytes.
MAX_VERTEX_BYTES = 2**28
# A trace is cut after this many events, unless another number is asked for.
MOST_EVENTS = 50_000

MAX_JOBS = 1024
