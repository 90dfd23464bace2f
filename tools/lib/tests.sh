# shellcheck shell=bash
# Chooses tests by what they need, provides that, runs them and counts the outcome.
#
# A test states its needs where it stands, as in `#[ignore = "slow, needs reference data"]`, and they are read back from
# the test binaries. So no script lists tests, and a test that could not run is never counted as passed.

# shellcheck source=tools/lib/packages.sh
. tools/lib/packages.sh
# shellcheck source=tools/lib/apt.sh
. tools/lib/apt.sh
# shellcheck source=tools/lib/guest.sh
. tools/lib/guest.sh

GUEST_PACKAGES=(busybox-static libgcc-s1 libvulkan1 mesa-vulkan-drivers)
# The tests compile tests/staging against these headers.
STAGING_PACKAGES=(libvulkan-dev libdrm-dev)
# SwiftShader runs on the host's C library, so it comes from the oldest suite that offing supports.
SWIFTSHADER_SUITE=bookworm
# The same default as in src/reference_data.rs.
REFERENCE_DATA=${OFFING_TEST_DATA:-$PWD/../shared/data}

# Every test's name, and the reason of each that is ignored.
test_names=()
declare -A ignore_reasons=()
# What a script wants to hand to the test binaries.
harness_arguments=()

passed=0
failed=0
skipped=0
notes=()
has_error=0

cargo_test() {
  cargo test --locked --no-fail-fast "$@"
}

# list_tests [--ignored]
list_tests() {
  cargo_test --quiet --tests -- --list --format terse "$@" | sed -n 's/: test$//p'
}

# Builds the tests, and fills test_names and ignore_reasons.
read_tests() {
  local listing name reason ignored=()
  cargo_test --tests --no-run
  listing=$(list_tests)
  mapfile -t test_names <<<"$listing"
  listing=$(list_tests --ignored)
  [[ $listing ]] || return 0
  mapfile -t ignored <<<"$listing"
  for name in "${ignored[@]}"; do
    ignore_reasons[$name]="no reason"
  done
  # Asking for an ignored test does not run it, but prints its reason.
  listing=$(cargo_test --quiet --tests -- --format pretty --color never --exact "${ignored[@]}")
  while read -r name reason; do
    ignore_reasons[$name]=$reason
  done < <(sed -En 's/^test ([^ ]+) .*\.\.\. ignored, /\1 /p' <<<"$listing")
}

# has_need NAME NEED
has_need() {
  [[ ", ${ignore_reasons[$1]:-}, " == *", $2, "* ]]
}

# sort_test NAME: sets `group` to host, kms or appliance; or else to skipped or unknown, with the cause in `cause`.
sort_test() {
  local need needs=() reason=${ignore_reasons[$1]:-}
  group=host
  cause=
  IFS=, read -ra needs <<<"${reason//, /,}"
  for need in "${needs[@]}"; do
    case $need in
      slow | "needs GDAL" | "needs tshark" | "needs JSBSim" | "needs SwiftShader") ;;
      "needs the KMS guest") group=kms ;;
      "needs the appliance guest") group=appliance ;;
      "needs reference data") [[ -d $REFERENCE_DATA ]] || cause="there is no reference data; see OFFING_TEST_DATA" ;;
      "needs a mount namespace") unshare -rm true 2>/dev/null || cause="no mount namespace can be made here" ;;
      "needs a network namespace") unshare -rn true 2>/dev/null || cause="no network namespace can be made here" ;;
      *)
        group=unknown
        cause="it is ignored for \"$need\", which tools/lib/tests.sh does not know"
        return
        ;;
    esac
  done
  [[ $group == host || $(uname -m) == x86_64 ]] || cause="the guests need an x86-64 machine"
  [[ ! $cause ]] || group=skipped
}

# Prints the manifest of SwiftShader, a Vulkan that shares no code with Mesa. Debian ships it only as a part of Chromium.
need_swiftshader() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/offing/swiftshader state
  state=$folder/apt
  if [[ ! -e $folder/recipe || $(<"$folder/recipe") != "$SWIFTSHADER_SUITE" ]]; then
    need_packages debian-archive-keyring xz-utils
    echo "Fetching SwiftShader into $folder"
    rm -rf "$folder"
    open_apt "$state" "$(dpkg --print-architecture)" "$SWIFTSHADER_SUITE"
    (cd "$state" && private_apt "$state" download chromium-common)
    dpkg-deb --fsys-tarfile "$state"/chromium-common_*.deb |
      tar -x -C "$folder" --strip-components 4 ./usr/lib/chromium/{libvk_swiftshader.so,vk_swiftshader_icd.json}
    rm -r "$state"
    echo "$SWIFTSHADER_SUITE" >"$folder/recipe"
  fi >&2
  echo "$folder/vk_swiftshader_icd.json"
}

# prepare_host NAME...
prepare_host() {
  local name
  need_packages vulkan-validationlayers xvfb libx11-6 libxcursor1 iproute2 "${STAGING_PACKAGES[@]}"
  for name in "$@"; do
    if has_need "$name" "needs GDAL"; then
      need_packages gdal-bin
    fi
    if has_need "$name" "needs tshark"; then
      need_packages tshark
    fi
    if has_need "$name" "needs JSBSim"; then
      OFFING_PYTHON=$(need_venv jsbsim jsbsim)/bin/python
      export OFFING_PYTHON
    fi
    if has_need "$name" "needs SwiftShader"; then
      OFFING_SWIFTSHADER=$(need_swiftshader)
      export OFFING_SWIFTSHADER
    fi
  done
}

prepare_kms() {
  need_packages cpio kmod xz-utils debian-archive-keyring "${STAGING_PACKAGES[@]}"
  OFFING_GUEST=$(need_guest guest amd64 kernel "${GUEST_PACKAGES[@]}" qemu-system-x86 vulkan-validationlayers)
  make_initrd "$OFFING_GUEST" tests/guest/init
  export OFFING_GUEST OFFING_EMULATOR=$OFFING_GUEST
}

prepare_appliance() {
  need_packages cpio kmod xz-utils debian-archive-keyring
  # Link-time optimisation would take minutes, and changes nothing that the test looks at.
  OFFING_PACKAGE=$(tools/package --profile quick arm64)
  OFFING_PACKAGE=$(realpath "$OFFING_PACKAGE")
  OFFING_EMULATOR=$(need_guest emulator amd64 no-kernel qemu-system-arm)
  OFFING_GUEST=$(need_guest appliance arm64 kernel "${GUEST_PACKAGES[@]}" systemd-sysv udev kmod dpkg dash coreutils \
    base-files base-passwd diffutils libc-bin mount sed grep)
  make_initrd "$OFFING_GUEST" tests/guest/appliance-init
  export OFFING_PACKAGE OFFING_EMULATOR OFFING_GUEST
}

# run_counted TITLE EXPECTED COMMAND...: runs a command that prints the test harness's report. Any of the EXPECTED tests
# that it does not report as passed has failed, which also covers a crash or a failed preparation.
run_counted() {
  local title=$1 expected=$2 log status reported_passed reported_failed name started=$SECONDS
  log=$(mktemp)
  # Within an `if` or before `||`, bash would ignore `set -e` in the command.
  set +e
  (
    set -e
    "${@:3}"
  ) | tee "$log"
  status=$?
  set -e
  read -r reported_passed reported_failed < <(awk '/^test result: / { p += $4; f += $6 } END { print p + 0, f + 0 }' "$log")
  while read -r name; do
    notes+=("FAILED $name")
  done < <(sed -n 's/^test \(.*\) \.\.\. FAILED$/\1/p' "$log")
  rm "$log"

  local unreported=$((expected - reported_passed - reported_failed))
  if ((unreported > 0)); then
    notes+=("FAILED $unreported of the $title tests, which gave no result")
    failed=$((failed + unreported))
  elif ((status != 0 && reported_failed == 0)); then
    notes+=("FAILED to run the $title tests")
    has_error=1
  fi
  passed=$((passed + reported_passed))
  failed=$((failed + reported_failed))
  echo "The $title tests took $((SECONDS - started)) s."
}

# prepare_and_run GROUP NAME...
prepare_and_run() {
  "prepare_$1" "${@:2}"
  # Many of the host's tests mostly wait, so there are more threads than cores. A guest keeps a core busy.
  [[ $1 != host ]] || export RUST_TEST_THREADS=${RUST_TEST_THREADS:-$(($(nproc) + 1))}
  cargo_test --tests -- --include-ignored --exact "${@:2}" "${harness_arguments[@]}"
}

# run_tests PREDICATE: runs each test for whose name the predicate succeeds. The groups take turns, because the
# appliance's watchdog runs in real time and must not be starved.
run_tests() {
  local name group cause names
  local -A groups=()
  need_runtime
  read_tests
  for name in "${test_names[@]}"; do
    sort_test "$name"
    if [[ $group == unknown ]]; then
      notes+=("FAILED $name: $cause")
      failed=$((failed + 1))
    elif ! "$1" "$name"; then
      continue
    elif [[ $group == skipped ]]; then
      notes+=("SKIPPED $name: $cause")
      skipped=$((skipped + 1))
    else
      groups[$group]+=" $name"
    fi
  done
  for group in host kms appliance; do
    read -ra names <<<"${groups[$group]:-}"
    ((${#names[@]})) || continue
    run_counted "$group" "${#names[@]}" prepare_and_run "$group" "${names[@]}"
  done
}

# Prints the outcome, and fails if a test did or if none was chosen.
report_tests() {
  ((passed + failed + skipped)) || notes+=("No test was chosen.")
  ((${#notes[@]} == 0)) || printf '%s\n' "${notes[@]}"
  echo "$passed passed, $failed failed, $skipped skipped"
  ((failed == 0 && !has_error && passed + skipped > 0))
}
