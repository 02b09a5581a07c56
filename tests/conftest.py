import gc
import os
import shutil

import pytest
import yaml
from filelock import FileLock
from projects import ROOT, build_config


def pytest_configure():
    """Each of xdist's processes keeps to one core, so that its builds do not start more workers than can run."""
    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, {cores[int(worker.removeprefix("gw")) % len(cores)]})


def pytest_collection_finish():
    """As in a build's own jobs: looking for garbage among the libraries' objects would take a tenth of the time."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture
def case(request, tmp_path):
    """Builds the case that the test is named after, with any changes to its config."""
    name = request.node.originalname.removeprefix("test_").replace("_", "-")
    folder = shutil.copytree(request.path.parent / "cases" / name, tmp_path / name)
    given = {path: yaml.safe_load(path.read_text()) for path in folder.rglob("config.yaml")}

    def built(edition="", **settings):
        config = folder / edition / "config.yaml"
        config.write_text(yaml.safe_dump({"formats": []} | given[config] | settings))
        return build_config(config)

    built.folder = folder
    return built


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    """The simulated example, which has every section. The first process to need it builds it for the others."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "simulated"
    with FileLock(folder.with_suffix(".lock")):
        if not folder.exists():
            shutil.copytree(ROOT / "data" / "simulated", folder, ignore=shutil.ignore_patterns("results"))
        return build_config(folder / "config.yaml")
