site_name: segcrf
site_description: Chord recognition for MusicXML, **kern and MIDI
theme: readthedocs
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/
hooks:
  - docs/hooks.py
validation:
  anchors: warn
  omitted_files: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
nav:
  - Quick start: index.md
  - Installing: installing.md
  - Analysing:
      - Input formats: formats.md
      - How MIDI is heard: midi.md
      - Outputs: outputs.md
      - Reasons and corrections: reasons.md
      - Collections: collections.md
      - Models: models.md
  - Your own corpus:
      - Annotations: annotations.md
      - Training and evaluating: training.md
      - Feature templates: templates.md
  - Research:
      - Mathematics: mathematics.md
      - The lattice: lattice.md
      - Datasets: datasets.md
      - Reproducing the paper: reproduction.md
      - Speed: speed.md
  - Reference:
      - Commands: commands.md
      - Python API: api.md
      - Architecture: architecture.md
      - The readers: readers.md
