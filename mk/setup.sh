#!/bin/sh
# usage: setup.sh yes|no NEED...
# Checks the lines of mk/packages that the needs name, and is silent if all is there. Otherwise it
# says what is missing and, given `yes`, installs that on Debian. Beside a PETSc that is not
# Debian's it installs nothing, since Debian's MPI and HDF5 would not match.

may_install=$1
shift
needs=" $* "
here=$(dirname "$0")

program() {
    if [ "$1" = cc ]; then set -- "${CC:-cc}"; fi
    command -v "${1%% *}" >/dev/null
}

daemon() {
    program "$1" || [ -x "/usr/sbin/$1" ]
}

module() {
    "$python" -c 'import sys, importlib.util as u; sys.exit(not u.find_spec(sys.argv[1]))' "$1"
}

# header FILE [MACRO]
header() {
    # shellcheck disable=SC2086 # the compiler and the flags are lists of words
    printf '#include <%s>\n#ifndef %s\n#error\n#endif\n' "$1" "${2:-__STDC__}" |
        $compiler $includes $EXTRA_CFLAGS -E -x c - >/dev/null
}

petsc() {
    [ -n "$libraries" ]
}

launcher() {
    program mpiexec || [ -x "$PETSC_DIR/$PETSC_ARCH/bin/mpiexec" ]
}

fuzzer() {
    ls "$(clang -print-runtime-dir)"/libclang_rt.fuzzer* >/dev/null
}

find_missing() {
    libraries=$(sh "$here/libraries.sh") compiler=${CC:-cc} includes='' missing='' python=''
    for word in $libraries; do
        case $word in cc=*) compiler=${word#cc=} ;; -I*) includes="$includes $word" ;; esac
    done
    [ "$needs" = ' build ' ] || python=$(sh "$here/python.sh")
    while read -r need package test; do
        case $needs in *" $need "*) ;; *) continue ;; esac
        case "$missing " in *" $package "*) continue ;; esac
        $test </dev/null 2>/dev/null || missing="$missing $package"
    done <"$here/packages"
}

petsc_is_not_debians() {
    [ -n "$PETSC_DIR" ] && return
    case $libraries in '' | *-I/usr/lib/petsc*) return 1 ;; esac
}

give_up() {
    printf '%s\n' "$@" 'docs/install.md has more.'
    exit 1
}

find_missing
[ -z "$missing" ] && exit 0

if [ -n "$PETSC_DIR" ] && ! petsc; then
    give_up "pkg-config finds no PETSc in $PETSC_DIR/$PETSC_ARCH/lib/pkgconfig." \
        'Check PETSC_DIR and PETSC_ARCH, and that pkg-config is installed.'
fi
echo "Missing, by the names of Debian's packages:$missing"
if petsc_is_not_debians; then
    give_up 'Nothing is installed beside a PETSc of your own. Load or install these yourself.'
elif ! program apt-get; then
    give_up 'There is no apt-get here, so install these in the way of this system.'
elif [ "$may_install" != yes ]; then
    give_up 'Run "make setup" to install them.'
fi

if [ "$(id -u)" = 0 ]; then
    as_root=''
elif program sudo; then
    as_root=sudo
else
    give_up 'Installing takes root, and there is no sudo. Have this run as root, then try again:' \
        "    apt-get update && apt-get install --no-install-recommends$missing"
fi

echo "Installing them with ${as_root:+sudo }apt-get."
apt="$as_root env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600"
$apt update || echo 'The lists of packages were not all updated; trying with those at hand.'
# shellcheck disable=SC2086 # a list of words
$apt install -y --no-install-recommends $missing ||
    give_up 'The installation failed. Have this run as root, then try again:' \
        "    apt-get install --no-install-recommends$missing"

find_missing
[ -z "$missing" ] ||
    give_up "Installed, but still not found with $compiler and ${python:-Python}:$missing"
