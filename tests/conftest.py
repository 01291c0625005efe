import pytest

from gridder.jit import kernels
from gridder.progress import stage


@pytest.fixture(autouse=True, scope="session")
def empty_cache_of_flows(tmp_path_factory):
    """Each run computes its flows, so that what a test covers does not depend on earlier runs."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRIDDER_FLOWS", str(tmp_path_factory.mktemp("flows")))
        yield


@pytest.fixture(autouse=True)
def silent_compilation(monkeypatch):
    """What a test reads on standard error must not depend on which kernels are in the cache."""
    monkeypatch.setattr(kernels, "announced_stage", stage)
