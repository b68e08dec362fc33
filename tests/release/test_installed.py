"""The package works away from the checkout. These need a package index: `make test-installed`."""

import subprocess
import sys
import tomllib
import venv

import pytest
from packaging.requirements import Requirement

from helpers import EXAMPLES, INDICATION, ROOT, words, write

pytestmark = pytest.mark.installed


def call(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def new_environment(folder):
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if sys.platform == "win32" else "bin")


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """Of one new environment, which has only what the package asks for."""
    return new_environment(tmp_path_factory.mktemp("installed") / "my envé")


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
    call(program, "build", "l’été 24", "example-2025", "--workbook", cwd=work)
    assert "0.9517" in words(work / "output" / "l’été 24" / "filing.pdf", "12.1")
    assert "agrees with its manifest" in call(program, "check", "output/example-2025", cwd=work)
    call(program, "view", "l’été 24", "--no-open", cwd=work)
    page = (work / "output" / "l’été 24.html").read_text("utf-8")
    for file in (ROOT / "templates" / "review").iterdir():
        assert file.name in ("page.html", "live.js") or file.read_text("utf-8") in page


def lower_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        lowest = [bound.version for bound in needed.specifier if bound.operator in (">=", "==")]
        assert lowest, f"{needed.name} has no lower bound"
        if not needed.marker or needed.marker.evaluate():
            yield f"{needed.name}=={lowest[0]}"


def test_every_dependency_at_its_lower_bound(tmp_path):
    """What they need in turn is at its newest, as on a machine that upgrades only when it must."""
    scripts = new_environment(tmp_path / "lowest")
    call(scripts / "python", "-m", "pip", "install", "--no-compile", ROOT, *lower_bounds())
    program = scripts / "reportgen"
    assert "explain" in call(program, "--help", cwd=tmp_path)
    assert "--workbook" in call(program, "build", "--help", cwd=tmp_path)
    call(program, "init", "small", "--example", INDICATION, "--xlsx", cwd=tmp_path)
    call(program, "build", "small", "--workbook", "--jobs", "2", cwd=tmp_path)
    assert "0.9517" in words(tmp_path / "output" / "small" / "filing.pdf", "12.1")
    assert "agrees with its manifest" in call(program, "check", "output/small", cwd=tmp_path)
    call(program, "diff", "output/small", "small", cwd=tmp_path)
    write(tmp_path, {"small/templates/cover.html": "<h1>Own Cover</h1><script>own()</script>"})
    call(program, "view", "small", "--no-open", cwd=tmp_path)
    page = (tmp_path / "output" / "small.html").read_text("utf-8")
    assert "Own Cover" in page and "own()" not in page
    call(program, "roll", "small", "next", cwd=tmp_path)
