# shellcheck shell=bash
# Sourced by quickstart and by CI.

is_installed() {
    # The gnuplot packages exclude each other, and any of them will do.
    [[ $1 == gnuplot-nox ]] && command -v gnuplot >/dev/null && return
    dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -x installed >/dev/null
}

# install_missing DEBIAN_PACKAGE...
install_missing() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian. The build needs your system's equivalents of: $*"
        return
    fi

    local package missing=() as_root=()
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0

    if (($(id -u) != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "As root, run: apt-get install --no-install-recommends ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}"
    # One unreachable source fails the update, though the others may have all that is needed.
    "${as_root[@]}" apt-get --quiet update || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get --quiet --quiet --yes --no-install-recommends install "${missing[@]}"
}
