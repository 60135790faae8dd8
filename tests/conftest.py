import gc

import hypothesis
import pytest
from support import AFFINE, FIELDS, sliced

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
hypothesis.settings.load_profile("seeded")


def pytest_collection_finish():
    """What has been imported lives to the end, so the garbage collector need not walk it again and again."""
    gc.freeze()


@pytest.fixture(params=FIELDS, ids=FIELDS)
def field(request):
    return FIELDS[request.param]


@pytest.fixture(params=sliced(FIELDS, quick=["shift", "q=-2", "q", "2,3", "parabolic", "factorial"]))
def sliced_field(request):
    """For costly tests: one field of each kind, and the others in `make test-long`."""
    return FIELDS[request.param]


@pytest.fixture(params=AFFINE, ids=AFFINE)
def affine_field(request):
    """Those with closed forms, modular cuts and series of a given precision."""
    return FIELDS[request.param]
