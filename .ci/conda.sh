#!/bin/sh
# conda.sh tool             prints the user's micromamba, mamba or conda, and fails if there is none
# conda.sh install FOLDER   makes or updates an environment there, from environment.yml
set -eu
here=$(dirname "$0")

# The fastest comes first. In a shell these names are often functions, which make cannot see, but it sees the variables.
tool() {
    for program in "${MAMBA_EXE:-}" micromamba mamba "${CONDA_EXE:-}" conda; do
        if [ -n "$program" ] && [ -x "$(command -v "$program")" ]; then
            command -v "$program"
            return
        fi
    done
    return 1
}

install() {
    if ! program=$(tool); then
        echo "The conda stack needs conda, mamba or micromamba. None is on PATH, or named by CONDA_EXE or MAMBA_EXE." >&2
        exit 1
    fi
    case $1 in
        /*) prefix=$1 ;;
        *) prefix=$PWD/$1 ;;
    esac
    case $prefix in
        *[[:space:]]*)
            echo "conda's R does not run from a path with a space, as in $prefix. Name another folder with VENV=." >&2
            exit 1 ;;
    esac
    if [ -e "$prefix" ] && [ ! -d "$prefix/conda-meta" ] && [ -n "$(ls -A "$prefix")" ]; then # conda would empty it
        echo "$1 exists, and is not a conda environment. Remove it, or name another folder with VENV=." >&2
        exit 1
    fi
    # A first attempt that failed can leave conda-meta, but no Python.
    action=create
    [ ! -x "$prefix/bin/python" ] || action=install
    echo "Installing Python, R and glmnet from conda-forge into $1, with $program" >&2
    # The packages are named, since `conda env create` has no way to shut out the user's other channels.
    packages=$(sed -n '/^dependencies:/,$ s/^  - \([^ ]*\).*/\1/p' "$here/environment.yml")
    # shellcheck disable=SC2086
    "$program" "$action" --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge $packages >&2

    # conda writes no such file. With it, the same line activates both stacks, and needs no hook in the shell.
    quoted=$(printf '%s\n' "$prefix" | sed "s/'/'\\\\''/g")
    { printf "_rglmnet_av_prefix='%s'\n" "$quoted"; cat "$here/activate.sh"; } >"$prefix/bin/activate"
}

"$@"
