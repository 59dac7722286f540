# shellcheck shell=sh disable=SC2154,SC2218
# The body of a conda environment's bin/activate. conda.sh puts a line that sets the prefix above it.

# Leave a venv, or this environment, that is already active.
if [ "$(command -v deactivate)" = deactivate ]; then
    deactivate
fi

_rglmnet_av_path=$PATH
_rglmnet_av_r_home=${R_HOME:-}
export PATH="$_rglmnet_av_prefix/bin:$PATH"
unset R_HOME # it would put another R in place of the environment's

deactivate() {
    export PATH="$_rglmnet_av_path"
    if [ -n "$_rglmnet_av_r_home" ]; then
        export R_HOME="$_rglmnet_av_r_home"
    fi
    unset _rglmnet_av_path _rglmnet_av_r_home
    unset -f deactivate
}
