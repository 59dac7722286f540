#!/bin/sh
# Installs with apt what is missing of R, the R packages named as arguments, and Python's venv module.
set -eu
here=$(dirname "$0")

missing=$(sh "$here/missing-packages.sh" "$@" | paste -s -d ' ' -)
[ -n "$missing" ] || exit 0

give_up() {
    printf '%s\n' >&2 "These are missing, and could not be installed with apt-get as root: $missing" \
        "Without root: install conda, mamba or micromamba if you have none, and run make again with STACK=conda." \
        "With Homebrew: brew install r, and then in R install.packages(\"BiocManager\") and BiocManager::install() for: $*"
    exit 1
}

command -v apt-get >/dev/null || give_up "$@"
sudo=""
if [ "$(id -u)" -ne 0 ]; then
    sudo=$(command -v sudo) || give_up "$@"
fi
echo "Installing with ${sudo:+sudo }apt-get: $missing" >&2
$sudo apt-get update -qq || give_up "$@"
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing >/dev/null
