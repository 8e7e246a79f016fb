#!/bin/sh
# Installs this bundle: the command, a menu entry, the icon and the .xtrace file type.
set -eu

usage() {
    echo "usage: install.sh [--uninstall] [PREFIX]    (PREFIX is ~/.local unless given)"
    exit "$1"
}

fail() {
    echo "xtrace: $*" >&2
    exit 1
}

uninstall=
case ${1:-} in
    --uninstall) uninstall=yes; shift ;;
    -h | --help) usage 0 ;;
    -*) usage 2 >&2 ;;
esac
[ $# -le 1 ] || usage 2 >&2

here=$(cd "$(dirname "$0")" && pwd -P)
# The installed copy of this script knows its own prefix.
case $here in
    */lib/xtrace) usual=${here%/lib/xtrace} ;;
    *) usual=$HOME/.local ;;
esac
prefix=$(realpath -m -- "${1:-$usual}")
share=$prefix/share
[ "$prefix" != "$(realpath -m -- "${HOME:-/}/.local")" ] || share=${XDG_DATA_HOME:-$share}
program=$prefix/lib/xtrace
command=$prefix/bin/xtrace
entry=$share/applications/xtrace.desktop
icon=$share/icons/hicolor/scalable/apps/xtrace.svg
picture=$share/icons/hicolor/512x512/apps/xtrace.png
type=$share/mime/packages/xtrace.xml

tell_desktop() {
    update-mime-database "$share/mime" >/dev/null 2>&1 || true
    update-desktop-database "$share/applications" >/dev/null 2>&1 || true
    touch -c "$share/icons/hicolor"
}

command_is_ours() { [ "$(readlink "$command")" = "$program/xtrace" ]; }

[ ! -e "$program" ] || [ -d "$program/_internal" ] ||
    fail "$program is not an xtrace bundle, so it is left as it is"

if [ "$uninstall" ]; then
    [ -e "$program" ] || fail "it is not installed in $prefix"
    if command_is_ours; then rm "$command"; fi
    rm -rf "$program"
    rm -f "$entry" "$icon" "$picture" "$type"
    tell_desktop
    echo "xtrace is removed. Your settings, runs and models are kept."
    exit
fi

[ ! -e "$command" ] || command_is_ours ||
    fail "$command is another installation: remove that first, or give another PREFIX"
for path in "$program" "$command" "$entry" "$icon" "$picture" "$type"; do
    mkdir -p "$(dirname "$path")" || fail "use sudo, or give another PREFIX"
done
if [ "$here" != "$program" ]; then
    # The old release stays until the new one is whole.
    draft=$(mktemp -d "$program.XXXXXX") || fail "use sudo, or give another PREFIX"
    trap 'rm -rf "$draft"' EXIT
    cp -RP "$here" "$draft/xtrace"
    chmod -R u+w,a+rX "$draft/xtrace"
    rm -rf "$program"
    mv "$draft/xtrace" "$program"
fi
ln -sfn "$program/xtrace" "$command"
cp "$program/share/xtrace.svg" "$icon"
cp "$program/share/xtrace.png" "$picture"
cp "$program/share/xtrace.xml" "$type"
quoted=$(printf %s "$program/xtrace" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
{
    grep -v '^Exec=' "$program/share/xtrace.desktop"
    printf 'Exec="%s" %%f\n' "$quoted"
} >"$entry"
tell_desktop

echo "xtrace is installed. Start it from the applications menu, or as $command"
echo "To remove it: $program/install.sh --uninstall"
