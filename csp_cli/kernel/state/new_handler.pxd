# What C++ does when it cannot allocate, and what glibc does with freed blocks.

cdef extern from *:
    """
    #include <cstdio>
    #include <cstdlib>
    #include <new>
    #include <string>
    #ifdef __GLIBC__
    #include <malloc.h>
    #define csp_map_blocks_from(bytes) mallopt(M_MMAP_THRESHOLD, bytes)
    #else
    #define csp_map_blocks_from(bytes) 0
    #endif
    static std::string csp_last_words;
    static int csp_last_status;
    static inline void csp_exit_instead(const char* message, int status) {
        csp_last_words = message;
        csp_last_status = status;
        std::set_new_handler([] {
            std::fputs(csp_last_words.c_str(), stderr);
            std::_Exit(csp_last_status);
        });
    }
    """
    void exit_instead "csp_exit_instead" (const char* message, int status)
    int map_blocks_from "csp_map_blocks_from" (int size)
