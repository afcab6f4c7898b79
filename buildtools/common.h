/* What the modules include. GCC parses it once for them all. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <math.h>
#include <structmember.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <ios>
#include <map>
#include <mutex>
#include <stdexcept>
#include <typeinfo>
#include <unordered_map>
#include <vector>
