# Python, R and glmnet from conda-forge. `make STACK=conda` uses this file, and docs/install.md says how to use it by hand.
# conda.sh reads the dependencies as one word a line. `nodefaults` is left out, as conda 26.7 takes it for a channel.
name: rglmnet-av
channels:
  - conda-forge
dependencies:
  - python>=3.10
  - pip
  - rpy2>=3.6
  - r-base
  - r-glmnet>=5
  - r-plsgenomics  # the demo's data
  - r-biocmanager  # installs the other data sets
  # The tests and benchmarks compare with these.
  - r-data.table
  - r-mass
  - r-proc
  - r-reticulate
