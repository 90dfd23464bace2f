# shellcheck shell=bash
# Assembles QEMU, a kernel and a root file system from Debian packages in a cache folder.
# Nothing is installed on the host, whose own QEMU, Mesa and kernel may be too old or clash.

# With backports: that kernel paces flips on virtual cards, and that lavapipe describes its dma-buf
# formats well enough for the validation layer.
GUEST_SUITE=trixie
GUEST_PACKAGES=(qemu-system-x86 busybox-static libgcc-s1 libvulkan1 mesa-vulkan-drivers vulkan-validationlayers)
GUEST_MODULES=(9p 9pnet_virtio virtio_pci virtio_gpu bochs)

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

# private_apt STATE_FOLDER TOOL ARGUMENT...: apt with its own sources and lists, and nothing installed.
private_apt() {
  local state=$1 tool=$2
  shift 2
  "$tool" -q=2 -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=- \
    -o "Dir::State::Lists=$state/lists" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state" \
    -o APT::Architecture=amd64 -o APT::Architectures=amd64 -o "APT::Sandbox::User=$(id -un)" \
    -o Debug::NoLocking=true -o Acquire::Retries=3 "$@"
}

# fetch_guest FOLDER: unpacks user space into FOLDER/root and the kernel into FOLDER/kernel.
fetch_guest() {
  local folder=$1 state=$1/apt mirror suite package kernel
  mirror=$(debian_mirror)
  mkdir -p "$state"/{lists,archives}/partial "$folder"/{root,kernel}
  : >"$state/status"
  for suite in "$GUEST_SUITE" "$GUEST_SUITE-backports"; do
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
  done >"$state/sources.list"
  private_apt "$state" apt-get update

  private_apt "$state" apt-get install -y --download-only --no-install-recommends \
    -t "$GUEST_SUITE-backports" "${GUEST_PACKAGES[@]}"
  for package in "$state"/archives/*.deb; do
    dpkg-deb -x "$package" "$folder/root"
    rm "$package"
  done
  ln -sfn usr/lib "$folder/root/lib"
  ln -sfn usr/lib64 "$folder/root/lib64"
  mkdir -p "$folder"/root/{dev,proc,sys,tmp,job}

  private_apt "$state" apt-get install -y --download-only --no-install-recommends \
    -t "$GUEST_SUITE-backports" linux-image-amd64
  for kernel in "$state"/archives/linux-{image,binary,modules,base}-[0-9]*.deb; do
    [[ ! -e $kernel ]] || dpkg-deb -x "$kernel" "$folder/kernel"
  done
  ln -sfn usr/lib "$folder/kernel/lib"
  rm -r "$state"
}

# make_initrd FOLDER INIT_SCRIPT: writes FOLDER/vmlinuz and FOLDER/initrd.
make_initrd() {
  local folder=$1 kernel=$1/kernel stage=$1/initrd.d version module order=10
  version=$(basename "$kernel"/usr/lib/modules/*)
  cp "$(find "$kernel/boot" "$kernel/usr/lib/modules" -maxdepth 2 -type f -name 'vmlinuz*' 2>/dev/null | head -n 1)" \
    "$folder/vmlinuz"
  [[ -e $kernel/usr/lib/modules/$version/modules.dep ]] || /sbin/depmod -b "$kernel" "$version" 2>/dev/null
  rm -rf "$stage"
  mkdir -p "$stage"/{bin,modules,root}
  cp "$folder/root/usr/bin/busybox" "$stage/bin/"
  install -m 755 "$2" "$stage/init"
  while read -r module; do
    xz -dcf "$module" >"$stage/modules/$order.ko"
    order=$((order + 1))
  done < <(/sbin/modprobe -d "$kernel" -S "$version" -a --show-depends "${GUEST_MODULES[@]}" |
    awk '$1 == "insmod" && !seen[$2]++ { print $2 }')
  (cd "$stage" && find . | cpio -o -H newc --quiet) >"$folder/initrd"
  rm -r "$stage"
}
