# `make demo` and `make test` need only Python and a C++ compiler; they set up .venv themselves.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The release that the tests are run with. For another: make test TORCH=torch
TORCH ?= torch==2.13.0

CPP := $(wildcard csrc/*/*.cpp csrc/*/*.hpp)
FUZZ := tests/fuzz/strings.cpp
PIP := $(BIN)/pip install --quiet
INSTALL := $(PIP) --no-build-isolation
SANITIZED := $(abspath build/sanitized)
COMPILED_TESTS := tests/core/test_*.py tests/test_tokenizer.py tests/formats/test_columns.py \
  tests/modeling/test_tracker.py tests/modeling/test_steps.py

.PHONY: demo docs test lint unit sanitize format fuzz fuzz-readers release-check

demo: $(VENV)/.package
	$(BIN)/python examples/demo.py out/demo

# The site, in build/site. A broken link, anchor or reference fails it.
docs: $(VENV)/.dev
	$(BIN)/zensical build --strict --clean

test: $(VENV)/.dev
	$(MAKE) -j2 lint sanitize docs
	$(MAKE) unit

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CPP) $(FUZZ)

unit: $(VENV)/.dev
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n auto

# The core's tests on a second build, under AddressSanitizer and UBSan. Needs Linux and GCC.
# -S turns off the editable install, which would load the ordinary build. xdist's workers would
# lose that flag, so xargs spreads the files over the cores.
sanitize: $(VENV)/.dev
	$(INSTALL) --no-deps --upgrade --target $(SANITIZED) . -Cbuild-dir=$(SANITIZED)-objects \
	  -Ccmake.define.ISALHG_SANITIZE=ON -Ccmake.build-type=None
	ls -S $(COMPILED_TESTS) | xargs -n1 -P2 env \
	  LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	  PYTHONPATH="$(SANITIZED):$$(echo $(VENV)/lib/*/site-packages)" ASAN_OPTIONS=detect_leaks=0 \
	  ISALHG_DATA= $(BIN)/python -S $(BIN)/pytest -q --capture=sys

format: $(VENV)/.dev
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CPP) $(FUZZ)

fuzz-readers: $(VENV)/.dev
	$(PIP) atheris
	mkdir -p build/reader-corpus
	cd build && $(abspath $(BIN))/python ../tests/fuzz/readers.py reader-corpus -max_total_time=240

fuzz:
	mkdir -p build/corpus
	echo "n=a V1,2 e=%c3%A9 n='1' P2 N_{3} C3 W . V_{2,1} S[x];V[0;1;2;=0,y];N[1];C[z;2]" > build/corpus/seed
	echo "<a=1:2> V1,2 r=tail r=head,0 r= P2 C2 r=0 r=1 C2 r=1 r=0" > build/corpus/roles
	clang++ -std=c++17 -O1 -g -Icsrc -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
	  $(FUZZ) csrc/language/*.cpp csrc/canonical/*.cpp csrc/encoder/*.cpp -o build/fuzz
	cd build && ./fuzz corpus -max_total_time=240 -max_len=400 -timeout=20

release-check: $(VENV)/.dev
	$(BIN)/python tests/release_check.py

$(VENV)/.tools:
	$(PYTHON) -m venv $(VENV)
	$(PIP) --upgrade pip scikit-build-core pybind11 cmake ninja
	touch $@

$(VENV)/.package: $(VENV)/.tools pyproject.toml CMakeLists.txt $(CPP)
	$(INSTALL) --editable . -Cbuild-dir=build/package
	touch $@

# The tests import few of these packages' modules, and cache their bytecode as they go.
unexport PYTHONDONTWRITEBYTECODE
$(VENV)/.dev: $(VENV)/.tools pyproject.toml CMakeLists.txt $(CPP)
	$(PIP) --no-compile "$(TORCH)"
	$(INSTALL) --no-compile --editable ".[train,chem,ray,docs,dev]" -Cbuild-dir=build/package \
	  -Ccmake.define.ISALHG_WERROR=ON
	touch $@ $(VENV)/.package
