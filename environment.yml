# The dependencies come from pyproject.toml, so that there is one list of them.
name: delib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -e .
