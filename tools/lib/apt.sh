# shellcheck shell=bash
# Fetches Debian packages of any suite and architecture into a folder, leaving the host's apt as it is.

debian_mirror() {
  local mirror=${OFFING_DEBIAN_MIRROR:-}
  # shellcheck disable=SC2016 # apt expands $(REPO_URI)
  [[ $mirror ]] || mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
    awk -v suite="$(sed -n "s/^VERSION_CODENAME=//p" /etc/os-release)" '$2 == suite && $1 ~ /\/debian\/?$/ && !found++ { print $1 }')
  if [[ ! $mirror ]]; then
    echo "apt knows no Debian mirror. Set OFFING_DEBIAN_MIRROR to the address of one." >&2
    return 1
  fi
  echo "$mirror"
}

# private_apt STATE_FOLDER ARGUMENT...: apt-get with its own sources and lists, and nothing installed.
private_apt() {
  local state=$1 architecture
  architecture=$(<"$state/architecture")
  shift
  apt-get -q=2 -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=- \
    -o "Dir::State::Lists=$state/lists" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state" \
    -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture" -o "APT::Sandbox::User=$(id -un)" \
    -o Debug::NoLocking=true -o Acquire::Retries=3 "$@"
}

# open_apt STATE_FOLDER ARCHITECTURE SUITE...
open_apt() {
  local state=$1 mirror suite
  mirror=$(debian_mirror)
  mkdir -p "$state"/{lists,archives}/partial
  : >"$state/status"
  echo "$2" >"$state/architecture"
  for suite in "${@:3}"; do
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
  done >"$state/sources.list"
  private_apt "$state" update
}

# unpack_packages STATE_FOLDER ROOT PATTERN ARGUMENT...: of the packages named and all that they need, those
# whose files match the extended regular expression.
unpack_packages() {
  local state=$1 root=$2 pattern=$3 package
  private_apt "$state" install -y --download-only --no-install-recommends "${@:4}"
  mkdir -p "$root"
  for package in "$state"/archives/*.deb; do
    if [[ ${package##*/} =~ $pattern ]]; then
      dpkg-deb -x "$package" "$root"
    fi
    rm "$package"
  done
}
