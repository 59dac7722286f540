# Python, R and glmnet from conda-forge. `make STACK=conda` uses this file, and docs/install.md says how to use it by hand.
name: rglmnet-av
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.10
  - pip
  - rpy2>=3.6
  - r-base
  - r-glmnet>=5
  - r-plsgenomics  # the demo's data
  - r-biocmanager  # installs the other data sets
  # The tests compare with these.
  - r-proc
  - r-reticulate
