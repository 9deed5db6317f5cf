# The packages of pyproject.toml with its dev extra; a test keeps the two in step.
# Python has one version here, since Binder cannot read a range.
name: paperlib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - dask>=2024.8
  - distributed>=2024.8
  - hypothesis>=6.100
  - ipywidgets>=8.1
  - joblib>=1.4
  - jupyter>=1.1
  - matplotlib>=3.9
  - mypy>=1.11
  - nbclient>=0.10
  - nbval>=0.11
  - networkx>=3.3
  - numba>=0.61
  - numpy>=2.0
  - packaging>=24.0
  - pandas>=2.2.2
  - pytest>=8.0
  - pytest-xdist>=3.8
  - pyyaml>=6.0
  - ruff>=0.6
  - scipy>=1.14
  - tqdm>=4.66
  - pip
  - pip:
      - --editable .
