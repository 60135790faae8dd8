"""Examples in docstrings are written as users would run them, after `import hypframe as hf`."""

import pytest

import hypframe as hf


@pytest.fixture(autouse=True)
def _hf_in_examples(doctest_namespace):
    doctest_namespace["hf"] = hf
