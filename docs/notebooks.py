"""A MkDocs hook that makes a page of each notebook, with its stored outputs and a link to the notebook itself."""

import re
from pathlib import PurePosixPath

from mkdocs.structure.files import File
from nbconvert import MarkdownExporter

_LATEX_OUTPUT = re.compile(r"^\$([^$\n]+)\$$", re.MULTILINE)  # it becomes a displayed formula


def on_files(files, config):
    for notebook in [file for file in files if file.src_uri.endswith(".ipynb")]:
        path = PurePosixPath(notebook.src_uri)
        text, resources = MarkdownExporter().from_filename(notebook.abs_src_path, {"unique_key": path.stem})
        text = _LATEX_OUTPUT.sub(r"$$\1$$", text)
        text += f"\n\n[Download this page as a notebook.]({path.name})\n"
        files.append(File.generated(config, str(path.with_suffix(".md")), content=text))
        for name, image in resources["outputs"].items():
            files.append(File.generated(config, str(path.with_name(name)), content=image))
    return files
