# Shared by the scripts that need Debian's packages. They source it from the project's root.
# shellcheck shell=bash

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")

fail() {
  echo "error: $*" >&2
  exit 1
}

project_version() {
  sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# Runs a command once no other script's apt is running, since a second would fail rather than wait.
one_at_a_time() {
  flock --close /etc/apt "$@"
}

# Installs those of the packages that are missing.
need_packages() {
  local package missing=() sudo=()
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  one_at_a_time "${sudo[@]}" apt-get update -qq
  one_at_a_time "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >&2
}

# private_apt PROGRAM ARGUMENT...: apt with package lists of its own that include ARM's,
# so that the machine's own set-up is left alone.
private_apt() {
  local state=$target/apt
  local options=(-o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache" -o APT::Sandbox::User=root
    -o "APT::Architectures=amd64,arm64" -o Acquire::Languages=none)
  if [[ -z $(find "$state/updated" -mmin -120 2>/dev/null) ]]; then
    mkdir -p "$state"/{lists,cache/archives}/partial
    one_at_a_time apt-get "${options[@]}" update -qq >&2
    touch "$state/updated"
  fi
  "$1" "${options[@]}" "${@:2}"
}

# unpack_packages FOLDER PACKAGE...: their files, without installing them.
unpack_packages() {
  mkdir -p "$1"
  (
    cd "$1" || exit
    private_apt apt-get download -qq "${@:2}"
    for deb in *.deb; do dpkg --extract "$deb" . && rm "$deb"; done
  )
}
