# shellcheck shell=bash
# Sourced by the other scripts, in this folder. Installs what is missing, and defines `cross`, which
# is cargo for the microcontroller, and `native`, which is cargo for this machine.

TARGET=thumbv7em-none-eabihf
HOST=$(rustc -vV | sed -n 's/^host: //p')
TOOLS=$(rustc --print sysroot)/lib/rustlib/$HOST/bin
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}

apt_install() {
    if ! command -v apt-get >/dev/null; then
        echo "error: install what Debian calls: $*" >&2
        exit 1
    fi
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    echo "Installing $*" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" apt-get install -qq -y --no-install-recommends "$@" >&2
}

# `need COMMAND PACKAGE`
need() {
    command -v "$1" >/dev/null || apt_install "$2"
}

has_target() {
    [ -d "$(rustc --print target-libdir --target $TARGET)" ] ||
        timeout 120 rustup target add $TARGET >&2
}

native() {
    cargo "$1" --locked --release --target "$HOST" "${@:2}"
}

if [ -z "${BUILD_CORE:-}" ] && has_target; then
    cross() {
        cargo "$1" --locked --release "${@:2}"
    }
else
    # No ready-made `core` for the target, so Debian's compiler builds it from Debian's sources.
    packages=(rustc-web cargo-web rust-web-src rust-web-clippy)
    dpkg -s "${packages[@]}" >/dev/null 2>&1 || apt_install "${packages[@]}"
    # The scripts call each other, and the inner ones keep to this choice.
    export BUILD_CORE=1 CARGO_TARGET_DIR=${CARGO_TARGET_DIR%/debian}/debian
    debian_cargo() {
        PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
            CARGO_TARGET_THUMBV7EM_NONE_EABIHF_LINKER=$TOOLS/rust-lld \
            /usr/bin/cargo "$1" --locked --release "${@:2}"
    }
    cross() {
        debian_cargo "$1" -Zbuild-std=core "${@:2}"
    }
    native() {
        debian_cargo "$1" --target "$HOST" "${@:2}"
    }
fi
