import hypothesis
import pytest
from support import AFFINE, FIELDS

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(params=FIELDS, ids=FIELDS)
def field(request):
    return FIELDS[request.param]


@pytest.fixture(params=AFFINE, ids=AFFINE)
def affine_field(request):
    """Those with closed forms, modular cuts and series of a given precision."""
    return FIELDS[request.param]
