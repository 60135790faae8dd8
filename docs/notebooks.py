"""A MkDocs hook that makes a page of each notebook, with its stored outputs and a link to the notebook itself."""

from pathlib import PurePosixPath

from mkdocs.structure.files import File
from nbconvert import MarkdownExporter


def on_files(files, config):
    for notebook in [file for file in files if file.src_uri.endswith(".ipynb")]:
        path = PurePosixPath(notebook.src_uri)
        text, resources = MarkdownExporter().from_filename(notebook.abs_src_path, {"unique_key": path.stem})
        text += f"\n\n[Download this page as a notebook.]({path.name})\n"
        files.append(File.generated(config, str(path.with_suffix(".md")), content=text))
        for name, image in resources["outputs"].items():
            files.append(File.generated(config, str(path.with_name(name)), content=image))
    return files
