"""Each notebook runs outside the repository, and gives the outputs that it has stored."""

import copy

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT
from traitlets.config import Config

STUDIES = sorted((ROOT / "docs" / "studies").glob("*.ipynb"))


def shown(cell):
    """Images and times vary, so only their kinds are compared."""
    if "varies" in cell.metadata.get("tags", ()):
        return [sorted(output.data) for output in cell.outputs]
    return [output.get("text") or output.data for output in cell.outputs]


@pytest.mark.long
@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_a_study_gives_its_stored_outputs(path, tmp_path):
    stored = nbformat.read(path, as_version=4)
    client = NotebookClient(
        copy.deepcopy(stored),
        config=Config(KernelManager={"transport": "ipc", "ip": str(tmp_path / "kernel")}),
        resources={"metadata": {"path": tmp_path}},
        coalesce_streams=True,
    )
    fresh, old = ([shown(c) for c in book.cells if c.cell_type == "code"] for book in (client.execute(), stored))
    assert fresh == old
    assert all(old)
