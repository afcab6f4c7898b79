# Machine integers and words of bits.

from libc.stdint cimport int64_t, uint64_t

ctypedef int64_t Int
ctypedef uint64_t Word

cdef extern from *:
    """
    #define CSP_ALL_BITS (~(uint64_t)0)
    #ifndef CSP_CHECKED
    #define CSP_CHECKED 0
    #endif
    #define CSP_BEYOND ((int64_t)1 << 62)
    template <class T> static inline int64_t csp_length(const T& items) { return items.size(); }
    #ifdef _MSC_VER
    #include <bitset>
    #include <intrin.h>
    static inline int csp_lowest(uint64_t w) { unsigned long i; _BitScanForward64(&i, w); return i; }
    static inline int csp_highest(uint64_t w) { unsigned long i; _BitScanReverse64(&i, w); return i; }
    #define csp_popcount(w) ((int)std::bitset<64>(w).count())
    #else
    #define csp_lowest(w) __builtin_ctzll(w)
    #define csp_highest(w) (63 - __builtin_clzll(w))
    #define csp_popcount(w) __builtin_popcountll(w)
    #endif
    """
    const bint CHECKED "CSP_CHECKED"
    const Word ALL_BITS "CSP_ALL_BITS"
    # Larger than any value in a domain, yet safe to add one to.
    const Int BEYOND "CSP_BEYOND"
    # Signed, unlike size(). Never use len() on a vector: Cython copies it into a list first.
    Int length "csp_length" (...) noexcept
    Int lowest_bit "csp_lowest" (Word word) noexcept
    Int highest_bit "csp_highest" (Word word) noexcept
    Int popcount "csp_popcount" (Word word) noexcept

cdef struct Range:
    Int low
    Int high

cdef inline Word bit(Int position) noexcept:
    """The bit for a position, within whichever word holds it."""
    return (<Word>1) << (position & 63)

cdef inline Word bits_from(Int position) noexcept:
    return ALL_BITS << (position & 63)

cdef inline Word bits_through(Int position) noexcept:
    return ALL_BITS >> (63 - (position & 63))

cdef inline Int words_for(Int bits) noexcept:
    return (bits + 63) >> 6

cdef inline Int magnitude(Int a) noexcept:
    return -a if a < 0 else a

cdef inline Int floor_div(Int a, Int b) noexcept:
    # Most coefficients are 1, and a branch is far cheaper than a division.
    return a if b == 1 else a // b

cdef inline Int ceil_div(Int a, Int b) noexcept:
    return -floor_div(-a, b)

cdef inline Int capped_product(Int a, Int b) noexcept:
    """a * b, held to ±BEYOND."""
    cdef double estimate = <double>a * <double>b
    # The margin covers the estimate's rounding, and a product within it still fits.
    if -1.5 * BEYOND < estimate < 1.5 * BEYOND:
        return max(-BEYOND, min(a * b, BEYOND))
    return BEYOND if estimate > 0 else -BEYOND

cdef inline Range product_range(Range a, Range b) noexcept:
    cdef Int p = capped_product(a.low, b.low), q = capped_product(a.low, b.high)
    cdef Int r = capped_product(a.high, b.low), s = capped_product(a.high, b.high)
    return Range(min(p, q, r, s), max(p, q, r, s))

cdef inline Range no_range() noexcept:
    return Range(BEYOND, -BEYOND)

cdef inline bint is_empty(Range a) noexcept:
    return a.low > a.high

cdef inline Range meet(Range a, Range b) noexcept:
    return Range(max(a.low, b.low), min(a.high, b.high))

cdef inline Range hull(Range a, Range b) noexcept:
    if is_empty(a):
        return b
    return a if is_empty(b) else Range(min(a.low, b.low), max(a.high, b.high))

cdef inline Range signed_range(Range a, Int sign) noexcept:
    """The range times 1 or -1."""
    return a if sign > 0 else Range(-a.high, -a.low)
