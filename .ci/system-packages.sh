#!/bin/sh
# Installs what is missing of R, the R packages named as arguments, and Python's venv module.
set -eu

python=${PYTHON:-python3}
missing=""
command -v Rscript >/dev/null || missing="r-base-core"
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
    Rscript --default-packages=NULL -e "quit(status = !nzchar(system.file(package = '$package')))" \
        >/dev/null 2>&1 || missing="$missing $debian"
done
"$python" -c "import ensurepip, venv" 2>/dev/null || missing="$missing python3-venv"
case " $* " in *" reticulate "*) # it loads Python as a library, which Debian packages apart
    "$python" -c "import ctypes.util, sys; sys.exit(sys.base_prefix == '/usr' and not ctypes.util.find_library('python%d.%d' % sys.version_info[:2]))" \
        || missing="$missing libpython3-dev" ;;
esac
missing=${missing# }
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null; then
    printf '%s\n' >&2 "R or some of its packages are missing ($missing). Install them, then run make again." \
        "conda:    conda install -c conda-forge -c bioconda r-base r-glmnet r-biocmanager bioconductor-biobase bioconductor-multtest" \
        "Homebrew: brew install r && Rscript -e 'chooseCRANmirror(ind = 1); install.packages(c(\"glmnet\", \"BiocManager\")); BiocManager::install(c(\"Biobase\", \"multtest\"))'"
    exit 1
fi

sudo=""
[ "$(id -u)" -eq 0 ] || sudo=sudo
echo "Installing with ${sudo:+sudo }apt-get: $missing" >&2
$sudo apt-get update -qq
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing >/dev/null
