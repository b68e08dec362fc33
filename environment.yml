# Python and Pango, with no administrator's rights. Then `pip install .`, as README.md says.
name: reportgen
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13
  - pango
  - pip
