import gc
import shutil
from contextlib import contextmanager
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings

import reportgen
from helpers import INPUTS, ROOT, small_filing
from reportgen.render.typesetting import typesetter
from reportgen.render.typesetting.cache import Cache

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
    return lambda name, new="": shutil.copytree(INPUTS / name, tmp_path / (new or name))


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


@contextmanager
def one_cache(folder):
    """Behind each build's own cache."""
    shared, read, write = Cache(folder / "cache"), Cache._read, Cache._write

    def reading(own, key):
        if (data := read(own, key)) is None and (data := read(shared, key)) is not None:
            write(own, key, data)
        return data

    def writing(own, key, data):
        write(own, key, data)
        write(shared, key, data)

    with mock.patch.multiple(Cache, _read=reading, _write=writing):
        yield


@pytest.fixture
def typeset_once(of_all_workers):
    """A page that another test has set is not set again. Not for tests that two builds agree."""
    with one_cache(of_all_workers):
        yield


@pytest.fixture(scope="session")
def built(of_all_workers):
    """Gives an example's built folder. Workers share it, as a second build changes nothing."""

    def folder(name):
        with one_cache(of_all_workers):
            output = of_all_workers / "built"
            return reportgen.build(INPUTS / name, output, workbook=True, jobs=1).folder

    return folder
