# Builds with Debian's Rust 1.85, the oldest that lcdctl supports. Needs lib.sh.
# shellcheck shell=bash disable=SC2154

declare -A rust_target=([amd64]=x86_64-unknown-linux-gnu [arm64]=aarch64-unknown-linux-gnu [armhf]=arm-unknown-linux-gnueabi)
declare -A gnu_target=([amd64]=x86_64-linux-gnu [arm64]=aarch64-linux-gnu [armhf]=arm-linux-gnueabi)
toolchain=$target/rust-1.85

# The packages are unpacked rather than installed, since they conflict with other Rusts.
fetch_toolchain() {
  [[ -f $toolchain/has-source ]] && return
  rm -rf "$toolchain" "$toolchain.part"
  local name version
  # Debian 12 calls it rustc-web, and Debian 13 rustc.
  for name in rust-web rust; do
    version=$(private_apt apt-cache madison "${name/rust/rustc}" | awk '$3 ~ /^1\.85\./ && !found++ { print $3 }')
    [[ -z $version ]] || break
  done
  [[ -n $version ]] || fail "apt offers no Rust 1.85; use Debian 12 or 13"
  need_packages libllvm19
  unpack_packages "$toolchain.part" "${name/rust/rustc}=$version" "libstd-$name-1.85=$version" \
    "libstd-$name-dev:"{amd64,arm64}"=$version" "$name-src=$version"
  touch "$toolchain.part/has-source"
  cat >"$toolchain.part/rustc" <<'END'
#!/bin/sh
usr=$(dirname "$0")/usr
LD_LIBRARY_PATH=$usr/lib/x86_64-linux-gnu:$usr/lib exec "$usr/bin/rustc" --sysroot "$usr" "$@"
END
  chmod +x "$toolchain.part/rustc"
  mv "$toolchain.part" "$toolchain"
}

old_cargo() {
  fetch_toolchain
  RUSTC=$toolchain/rustc CARGO_TARGET_DIR=$target/cross cargo "$@"
}

# cross_build ARCHITECTURE [CARGO_OPTION...]: leaves the binary's path in $binary.
cross_build() {
  local triple=${rust_target[$1]-}
  [[ -n $triple ]] || fail "the architectures are amd64, arm64 and armhf"
  local options=(--locked --release "${@:2}" --target "$triple" --config "target.$triple.linker='${gnu_target[$1]}-gcc'")
  case $1 in
    amd64) old_cargo build "${options[@]}" ;;
    arm64)
      need_packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross
      old_cargo build "${options[@]}"
      ;;
    armhf)
      # Debian's armhf libraries are ARMv7, which a Pi 1 or Zero cannot run. So the binary is static:
      # armel's C library, and a standard library built here for ARMv6.
      need_packages gcc-arm-linux-gnueabi libc6-dev-armel-cross
      RUSTC_BOOTSTRAP=1 old_cargo build "${options[@]}" -Zbuild-std=std,panic_abort \
        --config "target.$triple.rustflags=['-Ctarget-feature=+crt-static']"
      ;;
  esac
  # shellcheck disable=SC2034
  binary=$target/cross/$triple/release/lcdctl
}
