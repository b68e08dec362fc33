"""The package works away from the checkout. These need a package index: `make test-installed`."""

import subprocess
import sys
import venv

import pytest

from helpers import EXAMPLES, INDICATION, ROOT, words

pytestmark = pytest.mark.installed


def call(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """Of one new environment, which has only what the package asks for."""
    folder = tmp_path_factory.mktemp("installed") / "my envé"
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if sys.platform == "win32" else "bin")


@pytest.mark.parametrize("source", ["wheel", "git URL"])
def test_init_and_build(scripts, tmp_path, source):
    if source == "wheel":
        call(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    else:
        package = f"git+{ROOT.as_uri()}"
    call(scripts / "python", "-m", "pip", "uninstall", "--yes", "reportgen")
    call(scripts / "python", "-m", "pip", "install", package)

    work, program = tmp_path / "Dépôts 2026", scripts / "reportgen"
    work.mkdir()
    assert "my envé" in call(
        scripts / "python", "-c", "import reportgen; print(reportgen)", cwd=work
    )
    for name in EXAMPLES:
        call(program, "init", name, "--example", name, cwd=work)
    call(program, "init", "l’été 24", "--example", INDICATION, "--xlsx", cwd=work)
    call(program, "build", "l’été 24", "example-2026", "--workbook", cwd=work)
    assert "0.9517" in words(work / "output" / "l’été 24" / "filing.pdf", "12.1")
    assert "agrees with its manifest" in call(program, "check", "output/example-2026", cwd=work)
