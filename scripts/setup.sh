# Sourced by `run` and `test`: go to the checkout, and make .venv match a requirements file.

cd "$(dirname "$0")/.."
unset PYTHONDONTWRITEBYTECODE # without bytecode, every start takes seconds longer

WITH_WHEELS="3.11, 3.12 or 3.13"
SOURCE_ONLY=connection-pool,odfpy # pure Python, so they need no compiler
TO_COMPILE="To compile what has no wheel instead, set WILNET_COMPILE=1."

# Print why the pinned packages cannot be installed for this Python, or nothing if they can.
fault_of() {
    "$1" -c '
import os, sys, sysconfig
version = tuple(sys.version_info[:2])
name = "is Python %d.%d" % version
if version < (3, 11):
    print(name + ", which is too old")
elif os.environ.get("WILNET_COMPILE") == "1":
    pass
elif sys.implementation.name != "cpython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
    print("is not the standard build of CPython, so some pinned packages have no wheels")
elif version == (3, 14):
    print(name + ", for which immutables (needed by Snakemake) has no wheel")
elif version > (3, 14):
    print(name + ", for which the pinned NumPy, SciPy, contourpy and immutables have no wheels")
' 2>/dev/null || echo "cannot be run"
}

refuse() {
    printf '%s\n' "$@" >&2
    exit 2
}

# A Python that the user names is never passed over for another.
find_python() {
    if [ -n "${PYTHON:-}" ]; then
        set -- "$PYTHON"
    else
        set -- python3 python3.13 python3.12 python3.11 python python3.14
    fi
    faults=
    for candidate; do
        [ -n "${PYTHON:-}" ] || command -v "$candidate" >/dev/null || continue
        fault=$(fault_of "$candidate")
        if [ -z "$fault" ]; then
            "$candidate" -c 'import ensurepip, venv' 2>/dev/null && echo "$candidate" && return
            fault="lacks the venv module (on Debian and Ubuntu, install python3-venv)"
        fi
        faults="$faults$candidate $fault.
"
    done
    refuse "${faults}Install Python $WITH_WHEELS, or name one in PYTHON." "$TO_COMPILE"
}

install_pins() {
    echo "Installing $1 into .venv; this happens once." >&2
    pip=".venv/bin/python -m pip install --quiet --disable-pip-version-check"
    if [ "${WILNET_COMPILE:-}" = 1 ]; then
        $pip --requirement "$1"
    else
        # Wheels also depend on the system, which only pip can judge.
        $pip --only-binary=:all: --no-binary=$SOURCE_ONLY --requirement "$1" || refuse \
            "Nothing was compiled. If pip found no version of a package, either the index is out of" \
            "reach, or the package has no wheel for this system and Python (use $WITH_WHEELS)." \
            "$TO_COMPILE"
    fi
    $pip --no-deps --editable .
}

set_up() {
    # A virtual environment holds absolute paths, so a moved checkout needs a new one.
    home=$(cat .venv/home 2>/dev/null || pwd -P)
    if [ "$home" != "$(pwd -P)" ] || ! .venv/bin/python -c 'import pip' 2>/dev/null; then
        python=$(find_python) || exit
        "$python" -m venv --clear .venv
    fi
    pwd -P >.venv/home
    stamp=".venv/stamp-$(basename "$1")"
    wanted=$(cat envs/requirements.txt "$1" pyproject.toml | cksum)
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
        # Where an earlier installation succeeded, what needed compiling is there already.
        if [ ! -e "$stamp" ] && fault=$(fault_of .venv/bin/python) && [ -n "$fault" ]; then
            # It may hold the user's own packages, so it is theirs to remove.
            refuse ".venv/bin/python $fault." \
                "Remove .venv and run this again, with Python $WITH_WHEELS installed." "$TO_COMPILE"
        fi
        install_pins "$1"
        echo "$wanted" >"$stamp"
    fi
    PATH="$(pwd)/.venv/bin:$PATH"
}
