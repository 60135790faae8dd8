site_name: hypframe
theme:
  name: readthedocs
  highlightjs: false
extra_css:
  - tables.css
use_directory_urls: false
nav:
  - index.md
  - input.md
  - recurrences.md
  - forms.md
  - special-functions.md
  - cases.md
  - series.md
  - sums.md
  - asymptotics.md
  - sequence-limits.md
  - guessing.md
  - special-values.md
  - fields.md
  - factoring.md
  - algorithm.md
  - architecture.md
  - interfaces.md
  - extending.md
  - experiments.md
  - strategies.md
  - command.md
  - performance.md
  - limits.md
  - coming-from.md
  - api.md
exclude_docs: |
  *.py
  __pycache__
hooks:
  - docs/mathml.py
markdown_extensions:
  - tables
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: false
            show_root_toc_entry: false
            show_source: false
            show_signature_annotations: true
            separate_signature: true
            line_length: 100
            show_if_no_docstring: true
            inherited_members: true
            merge_init_into_class: true
            group_by_category: false
            heading_level: 3
            docstring_options:
              warn_missing_types: false
            filters: ["!^_", "!^(from_coefficients|from_matrix|over)$"]
