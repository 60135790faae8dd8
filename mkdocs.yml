site_name: hypframe
theme:
  name: material
  font: false  # the site loads nothing from the network
  icon:
    logo: material/sigma
  palette:
    primary: blue grey
    accent: deep orange
  features:
    - navigation.tabs
    - navigation.sections
    - navigation.footer
    - search.highlight
extra:
  generator: false
extra_css:
  - site.css
use_directory_urls: false
nav:
  - Getting started:
      - Home: index.md
      - tutorial.md
      - input.md
      - command.md
      - glossary.md
      - coming-from.md
  - Guides:
      - Recurrences:
          - recurrences.md
          - forms.md
          - special-functions.md
          - cases.md
          - series.md
          - guessing.md
      - Sums:
          - sums.md
          - infinite-series.md
          - generating-functions.md
      - Growth:
          - asymptotics.md
          - sequence-limits.md
          - formal-solutions.md
      - Operators and fields:
          - factoring.md
          - special-values.md
          - fields.md
      - Research:
          - extending.md
          - experiments.md
      - Worked studies:
          - studies/sequence.md
          - studies/new-operator.md
          - studies/strategies.md
  - How it works:
      - paper-example.md
      - algorithm.md
      - how/closed-forms.md
      - how/special-functions.md
      - how/sums.md
      - how/series.md
      - how/special-values.md
      - how/growth.md
      - how/fields.md
      - how/factoring.md
      - how/guessing.md
      - architecture.md
      - strategies.md
      - performance.md
  - Reference:
      - reference/index.md
      - limits.md
      - formats.md
      - Everyday functions:
          - reference/recurrences.md
          - reference/sums.md
          - reference/growth.md
          - reference/solutions.md
          - reference/operators.md
          - reference/functions.md
          - reference/fields.md
          - reference/experiments.md
          - reference/errors.md
          - reference/types.md
      - Extension interface:
          - interfaces.md
          - reference/protocols.md
          - reference/strategies.md
          - reference/field-parts.md
          - reference/algebra.md
          - reference/testing.md
          - reference/families.md
exclude_docs: |
  *.py
  __pycache__
hooks:
  - docs/mathml.py
  - docs/notebooks.py
markdown_extensions:
  - tables
  - def_list
  - toc:
      permalink: true
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex:
      generic: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_root_full_path: false
            show_attribute_values: false
            members_order: source
            show_overloads: false
            show_source: false
            show_signature_annotations: true
            separate_signature: true
            line_length: 100
            show_if_no_docstring: true
            inherited_members: true
            merge_init_into_class: true
            group_by_category: false
            heading_level: 2
            docstring_options:
              warn_missing_types: false
            filters: ["!^_", "!^(from_coefficients|from_matrix|over)$"]
