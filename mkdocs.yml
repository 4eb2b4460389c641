site_name: segcrf
site_description: Chords, keys and Roman numerals of MusicXML, **kern and MIDI
theme: readthedocs
use_directory_urls: false
validation:
  anchors: warn
  omitted_files: warn
nav:
  - Quick start: index.md
  - Installing: installing.md
  - Analysing:
      - Input formats: formats.md
      - How MIDI is heard: midi.md
      - Outputs: outputs.md
      - Keys: keys.md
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
  - Contributors:
      - Architecture: architecture.md
      - Contributing: contributing.md
      - The readers: readers.md
