# Sourced by ./run and ./run-tests, which set `root`. Each step is done once, and again only when
# what it installs has changed. Nothing is printed to stdout, which belongs to the program.

venv=${XTRACE_VENV:-$root/.venv}

torch_version=2.13.0
torch_cpu_index=https://download.pytorch.org/whl/cpu

window_and_sound="libegl1 libgl1 libdbus-1-3 libfontconfig1 libglib2.0-0 fonts-dejavu-core
    libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxcb-image0
    libxcb-render-util0 libportaudio2 libasound2-plugins"

say() { echo "xtrace: $*" >&2; }

# once NAME STATE COMMAND...: runs the command unless it has already succeeded in this state.
once() {
    local stamp=${venv_stamps:-$venv}/.done-$1 state=$2
    shift 2
    [ "$(cat "$stamp" 2>/dev/null)" = "$state" ] && return
    "$@" >&2 </dev/null && echo "$state" >"$stamp"
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

system_packages() {
    if ! command -v apt-get >/dev/null; then
        [ "$(uname)" != Linux ] || say "this is not Debian: if something fails, install" \
            "your system's packages for $*"
        return 0
    fi
    local installed missing=() name
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' |
        sed -n 's/^installed//p' | tr ',\n' '  ')
    for name; do
        [[ $installed == *" $name "* ]] || missing+=("$name")
    done
    [ ${#missing[@]} = 0 ] && return
    say "installing ${missing[*]}"
    as_root apt-get -qq update || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 install \
        --no-install-recommends --no-remove "${missing[@]}" >/dev/null && return
    say "that failed; as root, run: apt-get install ${missing[*]}"
    return 1
}

make_venv() {
    local python recent='import sys, ensurepip; sys.exit(sys.version_info < (3, 11))'
    for python in ${PYTHON:-python3 python3.13 python3.12 python3.11}; do
        "$python" -c "$recent" 2>/dev/null && "$python" -m venv "$venv" && return
    done
    return 1
}

pip_install() {
    say "installing $*"
    (cd "$root" && "$venv/bin/python" -m pip install --quiet --disable-pip-version-check "$@")
}

# On Linux, PyPI's build needs several GB of CUDA, which xtrace never uses. Other systems' do not.
install_cpu_torch() {
    [ "$(uname)" = Linux ] || return 0
    local cpu="torch==$torch_version+cpu"
    pip_install --no-compile "$cpu" 2>/dev/null ||
        pip_install --no-compile --extra-index-url "$torch_cpu_index" "$cpu" || {
        say "PyTorch's CPU build cannot be reached: taking the large one"
        pip_install --no-compile "torch==$torch_version"
    }
}

install_editable() {
    pip_install --editable "$1" && "$venv/bin/python" -m compileall -q "$root/xtrace"
}

# install_project NAME [EXTRAS]
install_project() {
    once "$1" "$root $(cksum <"$root/pyproject.toml")" install_editable ".${2:-}" ||
        { say "the installation failed: see pip's message above"; exit 1; }
}

set_up_system() {
    if ! { [ -x "$venv/bin/python" ] && [ -e "$venv/bin/pip" ]; }; then
        rm -f "$venv"/.done-*
        make_venv >&2 || { system_packages python3 python3-venv >&2 </dev/null && make_venv >&2; } ||
            { say "Python 3.11 or later is needed, with venv; PYTHON may name it"; exit 1; }
    fi
    # Files can be recognized without these, so a failure stops nothing and is not tried again.
    once system "$window_and_sound" optional_packages $window_and_sound
}

optional_packages() {
    system_packages "$@" || say "going on without them; ./run doctor shows what is missing"
}
