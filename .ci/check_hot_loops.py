"""Fail if a C-level function of the kernel does arithmetic on Python objects.

Cython falls back to them without a word when it cannot infer a type. This reads its output.
"""

import re
import sys
from pathlib import Path

FUNCTION = re.compile(r"^[^\n;]*?(__pyx_f_7csp_cli\w+)\([^\n;]*\{\n(.*?)^\}", re.M | re.S)
BOXING = re.compile(r"PyNumber_|PyLong_From\w+\(|PyFloat_From|GetModuleGlobalName|to_py_")
# These take Python objects by design, or box a number only to raise an error.
EXEMPT = (
    *("BigLinear_propagate", "Propagator_attach_atom", "Store_var", "_cut_creep_short"),
    *("DepthFirst__tell_observer", "Reasons__verify"),
    # Each leaves its loop's rare cases to Python: holes, large numbers and a call's constants.
    *("Context_current", "Context_load_row", "Context_find_limits", "Context_substitute"),
    *("Rewriter__rewrite_call", "types_as_tuple"),
    # These hand a few numbers to the checked build's auditor.
    *("Combination_add_up", "Rounding_round_by", "DerivedRows_explain"),
    # The colours of a model's graph are Python values.
    *("Graph_number", "ModelGraph__variable", "ModelGraph__shared", "ModelGraph__value"),
    *(
        "ModelGraph__test",
        "ModelGraph__link_literal",
        "ModelGraph__add_row",
        "ModelGraph__add_call",
    ),
    # Each makes one table before its loop.
    *("Vertices__sample_corners", "Vertices__add_crossings"),
)
# These read or make the Model, which is Python objects. Each path covers all that is below it.
EXEMPT_PACKAGES = ("frontends", "flat", "flattening", "posting")

root = Path(sys.argv[1], "csp_cli")
functions = [
    found
    for path in root.rglob("*.cpp")
    if not any(path.with_suffix("").is_relative_to(root / each) for each in EXEMPT_PACKAGES)
    for found in FUNCTION.findall(path.read_text(encoding="utf-8"))
]
boxing = [name for name, body in functions if BOXING.search(body) and not name.endswith(EXEMPT)]
if boxing or not functions:
    sys.exit("Python objects in: " + "\n".join(boxing) if boxing else "no C++ to check")
print(f"{len(functions)} compiled functions are free of Python arithmetic")
