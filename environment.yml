# conda env create -f environment.yml && conda activate age-controllability
# The Makefile then uses this environment as it is. Conda supplies Python, and the packages come
# from the same pins as .venv.
name: age-controllability
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - make
  - pip
  - pip:
      - -r requirements.lock
      - -e .[dev]
