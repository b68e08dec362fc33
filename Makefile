# Each target makes the virtual environment that it needs. All need Python 3.11 or later, and Pango.
PYTHON ?= python3

.PHONY: filing test test-quick test-browser test-installed test-verapdf lint benchmark docs

filing: .venv/ready
	.venv/bin/reportgen build

# Compiled code is kept, or each process that a test starts would compile the package again.
test test-quick: export PYTHONDONTWRITEBYTECODE =
# For use while working. It skips a test that typesets, starts Python or opens a large filing.
test-quick: QUICK = --quick
test test-quick: .venv-test/ready
	@.venv-test/bin/python -m reportgen.render.pango
	.venv-test/bin/pytest -n auto --dist worksteal $(QUICK)

# Needs Chromium on the PATH. On Debian: apt-get install chromium
test-browser: .venv-test/ready
	.venv-test/bin/pytest -m browser tests/review

test-installed: .venv-test/ready
	.venv-test/bin/pytest -m installed

# veraPDF and its Java come from conda-forge, by micromamba.
test-verapdf: .venv-test/ready .venv-verapdf/ready
	PATH="$(CURDIR)/.venv-verapdf/bin:$$PATH" JAVA_HOME="$(CURDIR)/.venv-verapdf/lib/jvm" .venv-test/bin/pytest -m verapdf tests/render/pdf

.venv-verapdf/ready:
	micromamba create --yes --quiet --prefix "$(CURDIR)/$(@D)" --override-channels --channel conda-forge 'verapdf>=1.28'
	@touch $@

lint: .venv-test/ready
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy --strict reportgen
	.venv-test/bin/lint-imports

benchmark: .venv-test/ready
	.venv-test/bin/python -m benchmarks.run

docs: .venv-test/ready
	.venv-test/bin/python docs/tools/reference.py
	.venv-test/bin/python docs/tools/pictures.py

.venv/ready: EXTRAS =
.venv-test/ready: EXTRAS = [test]
.venv/ready .venv-test/ready: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS)'
	@touch $@
