name: pcg
channels:
  - conda-forge
dependencies:
  - python=3.13  # Binder reads only this form of pin
  - pip
  - pip:
      - ".[book]"
