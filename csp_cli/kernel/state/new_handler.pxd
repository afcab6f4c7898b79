# What C++ does when it cannot allocate.

cdef extern from *:
    """
    #include <cstdio>
    #include <cstdlib>
    #include <new>
    #include <string>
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
