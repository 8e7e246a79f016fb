#!/usr/bin/env bash
# Runs the tests with Windows' Python and libraries, under Wine, against the installed wheel.
#
#     packaging/test-under-wine.sh [pytest's arguments]
#
# It needs Debian and micromamba, which fetches Windows' Python from conda-forge. The first time it
# installs 2 GB, in build/wine or in XTRACE_WINE. Wine is not Windows: see docs/installing.md.
set -eu
root=$(cd "$(dirname "$(readlink -f "$0")")/.." && pwd)
source "$root/packaging/set-up.sh"

work=${XTRACE_WINE:-$root/build/wine}
packages=$work/python/Lib/site-packages
# Wine's own C library lacks functions that NumPy calls. It needs no Mono, Gecko or sound.
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;mscoree,mshtml,winealsa.drv="
export LC_ALL=C.UTF-8 KMP_AFFINITY=disabled OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
unset PYTHONPATH PYTHONDONTWRITEBYTECODE QT_QPA_PLATFORM DISPLAY

for_windows() {
    pip_install --no-compile --upgrade --target "$packages" --platform win_amd64 \
        --python-version 3.11 --only-binary :all: "$@"
}

# pip judges markers by this system, so what only Windows needs is named. A newer PyQt6 does not
# load under Debian's Wine, and with its dependencies torch would bring Linux's CUDA.
install_libraries() {
    for_windows "$wheel[test,cluster]" PyQt6==6.8.1 colorama tzdata sympy networkx &&
        for_windows --no-deps "torch==$torch_version"
}

set_up_system
system_packages wine wine64
[ -e "$work/python/python.exe" ] ||
    micromamba create --yes --quiet --prefix "$work/python" --platform win-64 -c conda-forge python=3.11
[ -d "$WINEPREFIX" ] || { wineboot --init && wine winecfg -v win10; }
(cd "$root" && "$venv/bin/python" -m pip wheel --quiet --no-deps --wheel-dir "$work/wheel" .)
wheel=$(ls -t "$work"/wheel/xtrace-*.whl | head -1)
venv_stamps=$work once libraries "$(cksum <"$root/pyproject.toml")" install_libraries
for_windows --no-deps "$wheel"

cd "$root"
[ -z "${XTRACE_DATA:-}" ] || XTRACE_DATA=Z:$XTRACE_DATA
# Qt's own Windows plugin needs WinRT, which Debian's Wine lacks, so the window is drawn off screen.
echo '{"screens": [{"name": "screen", "width": 1440, "height": 900}]}' >"$work/screen.json"
mkdir -p "$work/fonts" && cp /usr/share/fonts/truetype/dejavu/DejaVuSans{,-Bold}.ttf "$work/fonts"
export WINEQT_QPA_PLATFORM=offscreen:configfile=$work/screen.json WINEQT_QPA_FONTDIR=$work/fonts
wine "$work/python/python.exe" -P -m pytest -p no:cacheprovider \
    -o faulthandler_timeout=240 -o faulthandler_exit_on_timeout=true "$@" </dev/null 2>&1 | cat
exit "${PIPESTATUS[0]}"
