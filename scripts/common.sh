# Sourced by the other scripts: where things are kept, and how to speak to the user.
# shellcheck shell=bash

# The same folder that the program itself uses (internal/cache).
cache=${NMRENDER_CACHE:-${XDG_CACHE_HOME:-${HOME:?set HOME or NMRENDER_CACHE}/.cache}/nmrender}
[[ $cache == /* ]] || cache=$PWD/$cache

golangci_version=v2.15.0
golangci=$cache/tools/golangci-lint-$golangci_version/golangci-lint

say() { printf '%s: %s\n' "${0##*/}" "$*" >&2; }

fail() {
    say "$@"
    exit 1
}

# installed_version prints the version of a Debian package, or nothing where it is not installed.
installed_version() {
    dpkg-query --show --showformat '${db:Status-Status} ${Version}\n' "$1" 2>/dev/null |
        awk '$1 == "installed" { print $2; exit }' || true
}
