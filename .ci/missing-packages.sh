#!/bin/sh
# Prints Debian's names for what is missing of R, the R packages named as arguments, and Python's venv module.
set -eu

python=${PYTHON:-python3}
rscript=${R_HOME:+$R_HOME/bin/}Rscript # the R that the package will use
command -v "$rscript" >/dev/null || echo r-base-core
for package in "$@"; do
    case $package in
        glmnet | reticulate | data.table) debian=r-cran-$package ;;
        BiocManager) debian=r-cran-biocmanager ;;
        pROC) debian=r-cran-proc ;;
        Biobase) debian=r-bioc-biobase ;;
        edgeR) debian=r-bioc-edger ;;
        multtest) debian=r-bioc-multtest ;;
        SingleCellExperiment) debian=r-bioc-singlecellexperiment ;;
    esac
    "$rscript" --default-packages=NULL -e "quit(status = !nzchar(system.file(package = '$package')))" \
        >/dev/null 2>&1 || echo "$debian"
done
"$python" -c "import ensurepip, venv" 2>/dev/null || echo python3-venv
case " $* " in *" reticulate "*) # it loads Python as a library, which Debian packages apart
    "$python" -c "import ctypes.util, sys; sys.exit(sys.base_prefix == '/usr' and not ctypes.util.find_library('python%d.%d' % sys.version_info[:2]))" \
        2>/dev/null || echo libpython3-dev ;;
esac
