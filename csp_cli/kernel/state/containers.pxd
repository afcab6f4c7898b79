# Two vectors of plain data that are smaller than std::vector where most lists are short or empty.

from csp_cli.kernel.state.numbers cimport Int

cdef extern from *:
    """
    #include <cstdint>
    #include <cstdlib>
    #include <cstring>
    #include <new>
    #if CSP_CHECKED
    #define CSP_CHECK_INDEX(at) if ((uint64_t)(at) >= (uint64_t)size()) std::abort()
    #else
    #define CSP_CHECK_INDEX(at)
    #endif

    struct csp_thin_header { uint32_t size, capacity; };
    static csp_thin_header csp_no_items;

    template <class T> class csp_thin_vector {
        csp_thin_header* block = &csp_no_items;
        void release() { if (block->capacity) ::operator delete(block); }
        void move_to(uint32_t capacity) {
            csp_thin_header* fresh = &csp_no_items;
            if (capacity) {
                fresh = (csp_thin_header*)::operator new(sizeof *block + capacity * sizeof(T));
                *fresh = {block->size, capacity};
                if (block->size) std::memcpy(fresh + 1, block + 1, block->size * sizeof(T));
            }
            release();
            block = fresh;
        }
      public:
        csp_thin_vector() = default;
        csp_thin_vector(csp_thin_vector&& other) noexcept : block(other.block) {
            other.block = &csp_no_items;
        }
        ~csp_thin_vector() { release(); }
        int64_t size() const { return block->size; }
        bool empty() const { return !block->size; }
        T* begin() const { return (T*)(block + 1); }
        T* end() const { return begin() + block->size; }
        T& operator[](int64_t at) const { CSP_CHECK_INDEX(at); return begin()[at]; }
        void truncate(int64_t size) { block->size = (uint32_t)size; }
        void trim() { if (block->capacity > 4 * block->size + 16) move_to(2 * block->size); }
        void push_back(T item) {
            if (block->size == block->capacity) move_to(block->size + block->size / 4 * 2 + 2);
            begin()[block->size++] = item;
        }
    };

    template <class T> class csp_small_vector {
        T* items = first;
        uint32_t count = 0, capacity = 3;
        T first[3];
        void release() { if (items != first) ::operator delete(items); }
      public:
        csp_small_vector() = default;
        csp_small_vector(const csp_small_vector&) = delete;
        ~csp_small_vector() { release(); }
        int64_t size() const { return count; }
        T* begin() const { return items; }
        T* end() const { return items + count; }
        T& operator[](int64_t at) const { CSP_CHECK_INDEX(at); return items[at]; }
        void reserve(int64_t wanted) {
            if (wanted <= capacity) return;
            T* fresh = (T*)::operator new(wanted * sizeof(T));
            std::memcpy(fresh, items, count * sizeof(T));
            release();
            items = fresh;
            capacity = (uint32_t)wanted;
        }
        void push_back(T item) {
            if (count == capacity) reserve(2 * (int64_t)count);
            items[count++] = item;
        }
    };
    """
    # One pointer. The size is stored with the items, and an empty one allocates nothing.
    cppclass ThinVector "csp_thin_vector" [T]:
        bint empty()
        T* begin()
        T* end()
        T& operator[](Int at)
        void truncate(Int size)
        # Give memory back if most of it is unused.
        void trim() except +
        void push_back(T item) except +

    # Holds up to three items without allocating. It cannot be copied or moved.
    cppclass SmallVector "csp_small_vector" [T]:
        T* begin()
        T* end()
        T& operator[](Int at)
        void reserve(Int wanted) except +
        void push_back(T item) except +
