import gc
import os
import pickle
import shutil
import subprocess
import sys
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings

import reportgen
from helpers import INPUTS, ROOT, copy_example, one_cache, small_filing
from reportgen.compare import comparison
from reportgen.reading.folder.files import Folder, digest
from reportgen.render.typesetting import typesetter

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# What a test lets go is collected after it, so the collector seldom need run meanwhile.
gc.set_threshold(200_000)

LARGE = 100_000  # bytes of inputs


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="skip a test once it typesets, starts Python or opens a large filing",
    )


@pytest.fixture(scope="session", autouse=True)
def skip_what_is_slow(request):
    """With --quick. A test is known by what it does, so there is no list to keep."""
    with pytest.MonkeyPatch.context() as patch:

        def skip_at(owner, name, reason, slow=lambda *_, **__: True):
            real = getattr(owner, name)

            def instead(*arguments, **named):
                if slow(*arguments, **named):
                    pytest.skip(reason)
                return real(*arguments, **named)

            patch.setattr(owner, name, instead)

        def is_python(_, args, *__, **___):
            return args[0] == sys.executable

        def is_large(_, path, own, *__, **___):
            return sum(map(len, own.values())) > LARGE

        if request.config.getoption("quick"):
            from reportgen.render.typesetting import layout

            skip_at(typesetter.Typesetter, "__enter__", "typesets")
            skip_at(layout, "typeset", "typesets")
            skip_at(subprocess.Popen, "__init__", "starts Python", is_python)
            skip_at(Folder, "__init__", "opens a large filing", is_large)
        yield


@pytest.fixture(autouse=True)
def quickly(monkeypatch):
    """The tests already fill every core, so a build has workers only if it asks for them.

    A comparison runs the garbage collector, which need not look through what earlier tests keep.
    """
    monkeypatch.setattr(typesetter, "cores", lambda: 1)
    gc.collect()
    gc.freeze()


@pytest.fixture
def example(tmp_path):
    """Makes a copy of a shipped example, to be edited."""
    return lambda name, new="": copy_example(name, tmp_path / (new or name))


@pytest.fixture
def typed(tmp_path):
    """Makes a whole bureau filing whose loss ratios are typed. It is quicker than example-2026."""

    def make(name="typed"):
        extras = shutil.ignore_patterns("e*d.csv", "earlier*", "*.xlsx", "*.pdf", "templates")
        frozen = ROOT / "tests" / "release" / "format-1" / "inputs"
        file = shutil.copytree(frozen, tmp_path / name, ignore=extras) / "filing.toml"
        settings = file.read_text("utf-8").partition('[[exhibits]]\nid = "longshore"')[0]
        file.write_text(settings, "utf-8")
        return file.parent

    return make


@pytest.fixture
def small(tmp_path):
    return small_filing(tmp_path / "small")


@pytest.fixture(scope="session")
def of_all_workers(tmp_path_factory, worker_id):
    base = tmp_path_factory.getbasetemp()
    return base if worker_id == "master" else base.parent


@pytest.fixture
def typeset_once(of_all_workers):
    """A page that another test has set is not set again. Not for tests that two builds agree."""
    with one_cache(of_all_workers):
        yield


@pytest.fixture(scope="session")
def built(of_all_workers):
    """Gives an example's built folder, to be read only. It appears whole, so workers share it."""

    def folder(name):
        made = of_all_workers / "built" / name
        if not made.exists():
            with one_cache(of_all_workers):
                reportgen.build(INPUTS / name, made.parent, workbook=True, jobs=1)
        return made

    return folder


@pytest.fixture(scope="session")
def attributing_once(of_all_workers):
    """Gives a context in which the same change between the same input folders is split once."""
    attribute = comparison.attribute

    def once(old, new, id):
        if old.built or new.built or old.what_if or new.what_if:
            return attribute(old, new, id)
        key = digest(repr([old.folder.hashes, new.folder.hashes, id]).encode())
        if not (file := of_all_workers / f"{key}.attribution").exists():
            own = file.with_suffix(f".{os.getpid()}")
            own.write_bytes(pickle.dumps(attribute(old, new, id)))
            own.replace(file)
        return pickle.loads(file.read_bytes())

    return lambda: mock.patch.object(comparison, "attribute", once)
