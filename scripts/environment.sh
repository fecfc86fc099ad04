# Sourced by ./blackout and ./test: makes the virtual environment, unless it is up to date.

IS_NEW_ENOUGH='import ensurepip, sys; assert sys.version_info >= (3, 11)'
HAS_A_WHEEL='import platform, sys
assert sys.version_info[:2] == (3, 11) and sys.implementation.name == "cpython"
assert (sys.platform, platform.machine(), platform.libc_ver()[0]) == ("linux", "x86_64", "glibc")'
HAS_PYBULLET='from importlib.metadata import version; version("pybullet")'

passes() {
    "$1" -I -c "$2" >/dev/null 2>&1
}

# Prints the first interpreter that passes the check. PYTHON, if it is set, is the only one tried.
first_python() {
    local name names=(python3 python3.11 python python3.12 python3.13)
    [ -z "${PYTHON:-}" ] || names=("$PYTHON")
    for name in "${names[@]}"; do
        if passes "$name" "$IS_NEW_ENOUGH" && passes "$name" "$1"; then
            echo "$name"
            return
        fi
    done
    return 1
}

make_venv() {
    local python
    if python=$(first_python "$HAS_A_WHEEL"); then
        "$python" -m venv "$1"
    elif python=$(first_python "$HAS_PYBULLET"); then
        "$python" -m venv --system-site-packages "$1"
    elif python=$(first_python pass); then
        echo "pybullet has wheels only for x86-64 Linux up to Python 3.11. For $("$python" -V) here" \
            "it will be built, which needs a C++ compiler and takes some minutes. To skip that," \
            "press Ctrl-C, delete $1, and use environment.yml: see docs/getting-started.md." >&2
        "$python" -m venv "$1"
    else
        echo "This needs Python 3.11 or newer, with its venv module. Set PYTHON to one." >&2
        return 2
    fi
}

set_up() {
    local root=$1 extras=$2
    venv=${BLACKOUT_VENV:-$root/.venv}
    local stamp="$venv/installed$extras"
    if ! cmp -s "$root/pyproject.toml" "$stamp"; then
        echo "Installing into $venv" >&2
        [ -x "$venv/bin/pip" ] || make_venv "$venv"
        "$venv/bin/pip" install --quiet --no-compile --editable "$root$extras" >&2
        cp "$root/pyproject.toml" "$stamp"
    fi
}
