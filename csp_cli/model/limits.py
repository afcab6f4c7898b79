"""Every size that the solver refuses to pass."""

# The kernel's integers. Two bits of a machine word are spare, so that a few may be added.
MAX_VALUE = 2**61

# An exact filter refuses to break one domain into more intervals than this.
MAX_INTERVALS = 1_000_000

# The largest power that is worked out when a solution is checked.
MAX_POWER_BITS = 1_000_000
