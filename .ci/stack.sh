#!/bin/sh
# stack.sh choose FOLDER PACKAGE...   prints the stack to use, system or conda, given the R packages that are needed
# stack.sh folder STACK               prints the folder of that stack's environment
set -eu
here=$(dirname "$0")

stack_in() {
    if [ -d "$1/conda-meta" ]; then
        echo conda
    elif [ -f "$1/pyvenv.cfg" ]; then
        echo system
    fi
}

can_use_apt() {
    command -v apt-get >/dev/null || return 1
    [ "$(id -u)" -ne 0 ] || return 0
    command -v sudo >/dev/null || return 1
    # Members of these groups are asked for their password later. Anyone else must need none.
    id -Gn | grep -qwE 'sudo|admin' || sudo -n true 2>/dev/null
}

system_serves() {
    # apt cannot mend a Python that is older than pyproject.toml asks.
    "${PYTHON:-python3}" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null || return 1
    can_use_apt || [ -z "$(sh "$here/missing-packages.sh" "$@")" ]
}

choose() {
    existing=$(stack_in "$1")
    shift
    if [ -n "$existing" ]; then
        echo "$existing"
    elif sh "$here/conda.sh" tool >/dev/null && ! system_serves "$@"; then
        echo conda
    else
        echo system
    fi
}

# The first stack to be set up gets .venv, so that one line activates either. The other lives beside it.
folder() {
    existing=$(stack_in .venv)
    if [ -z "$existing" ] || [ "$existing" = "$1" ]; then
        echo .venv
    else
        echo ".venv-$1"
    fi
}

"$@"
