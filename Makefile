PYTHON ?= python3
BIN := .venv/bin
CHECKED := build/checked
SANITIZED := build/sanitized
# The tests that hold compiled code against brute force, the definitions or Z3.
PROPERTY_TESTS := $(addprefix tests/,kernel propagators lowering consistency search dynamic \
  explanation polyhedron relaxation presolve globals tracing flatzinc/test_builtins.py flatzinc/test_reader.py)

.PHONY: demo build checked test soak sanitize lint check-install clean

demo: build
	$(BIN)/csp solve examples/zebra.csp

# Recompiles what has changed: a stale extension would hide an edit.
build: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

# The tests run on a copy that is compiled with bounds and overflow checks, and audits each reason.
checked: .venv/installed
	@mkdir -p $(CHECKED) && find $(CHECKED) -type f ! -name '*.so' -delete
	CSP_CHECKED=1 $(BIN)/python setup.py --quiet build --build-lib $(CHECKED) --build-temp build/temp-checked

test: checked
	PYTHONSAFEPATH=1 PYTHONPATH=$(abspath $(CHECKED)) $(BIN)/pytest -n auto $(ARGS)

soak: checked
	PYTHONSAFEPATH=1 PYTHONPATH=$(abspath $(CHECKED)):tests/support:benchmarks $(BIN)/python -m soak $(ARGS)

# For GCC on Linux. Python itself is not instrumented, so the runtime is preloaded, with the C++
# library whose exceptions it intercepts. Capturing by descriptor would lose a sanitizer's report.
sanitize: .venv/installed
	@mkdir -p $(SANITIZED) && find $(SANITIZED) -type f ! -name '*.so' -delete
	CSP_SANITIZED=1 $(BIN)/python setup.py --quiet build --build-lib $(SANITIZED) --build-temp build/temp-sanitized
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	  ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 PYTHONMALLOC=malloc \
	  PYTHONSAFEPATH=1 PYTHONPATH=$(abspath $(SANITIZED)) \
	  $(BIN)/pytest -n auto --capture=sys -o faulthandler_timeout=1800 $(PROPERTY_TESTS) $(ARGS)

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/python -m buildtools.stubs
	$(BIN)/mypy
	$(BIN)/lint-imports

check-install: .venv/installed
	$(BIN)/python .ci/check_install.py $(ARGS)

clean:
	rm -rf build dist .venv *.egg-info
	find csp_cli -name '*.so' -delete

# The kernel is left to `build` and `test`, which need different builds of it.
.venv/installed: pyproject.toml
	@command -v $${CXX:-c++} >/dev/null || { \
	  echo "csp needs a C++ compiler to build its kernel, and '$${CXX:-c++}' was not found."; \
	  echo "Install one, such as g++ (Linux) or the Xcode command line tools (macOS)."; exit 1; }
	$(PYTHON) -m venv .venv
	CSP_SKIP_KERNEL=1 $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[test,lint]'
	@touch $@
