# What the scripts here share: tools for other machines, fetched into target/platforms.
# The one change outside that folder is that rustup, if present, gains the targets that are needed.
# It takes Debian 12 on x86-64, and no root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
tools=$PWD/target/platforms
mkdir -p "$tools"

# apt_for ARCHITECTURE [OPTION...]: sets `apt` to an apt-get that keeps its own state in `state`, and updates it.
apt_for() {
  state=$tools/apt-$1
  apt=(apt-get -qq -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
    -o "APT::Architecture=$1" -o "APT::Architectures=$1" -o Debug::NoLocking=1 -o "APT::Sandbox::User=$(id -un)" "${@:2}")
  mkdir -p "$state/lists/partial" "$state/archives/partial"
  if [ "$1" = amd64 ]; then cp /var/lib/dpkg/status "$state"; else : >"$state/status"; fi
  # A source that is not Debian's may fail; if it was needed, the download says so.
  "${apt[@]}" update || true
}

# fetch FOLDER ARCHITECTURE PACKAGE...: unpacks Debian's packages, with all that they lack here.
fetch() {
  local root=$tools/$1 architecture=$2 deb
  shift 2
  grep -qsxF "$*" "$root/.fetched" && return
  mkdir -p "$root"
  apt_for "$architecture"
  "${apt[@]}" install --download-only --reinstall --no-install-recommends "$@"
  for deb in "$state"/archives/*.deb; do
    dpkg-deb -x "$deb" "$root"
    rm "$deb"
  done
  echo "$*" >>"$root/.fetched"
}

# rust_for TARGET: makes cargo able to build for it, by rustup or else with Debian's compiler.
rust_for() {
  unset RUSTC RUSTC_BOOTSTRAP CARGO_UNSTABLE_BUILD_STD
  if rustup target list --installed 2>/dev/null | grep -qx "$1" || timeout 120 rustup target add "$1" 2>/dev/null; then
    return
  fi
  fetch rust amd64 rustc-web libstd-rust-web-dev rust-web-src
  case $1 in
    aarch64-unknown-linux-gnu) fetch rust arm64 libstd-rust-web-dev ;;
    armv7-unknown-linux-gnueabihf) fetch rust armhf libstd-rust-web-dev ;;
    *-none-*) export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=core,alloc ;;
    *) export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std ;;
  esac
  local usr=$tools/rust/usr
  export RUSTC=$tools/rustc
  cat >"$RUSTC" <<WRAPPER
#!/bin/sh
LD_LIBRARY_PATH="$usr/lib/x86_64-linux-gnu:$usr/lib" exec "$usr/bin/rustc" --sysroot "$usr" "\$@"
WRAPPER
  chmod +x "$RUSTC"
}

# pip_fetch PACKAGE...: puts tools from PyPI on the PATH.
pip_fetch() {
  [ -x "$tools/venv/bin/pip" ] || python3 -m venv "$tools/venv"
  export PATH=$tools/venv/bin:$PATH
  pip install --quiet --disable-pip-version-check "$@"
}

# describe NAME: sets Rust's name for that platform, the wheel's tag and CPU, and Debian's names.
describe() {
  tag=manylinux2014 cpu=$1
  case $1 in
    x86_64) target=x86_64-unknown-linux-gnu ;;
    aarch64) target=aarch64-unknown-linux-gnu debian=arm64 triplet=aarch64-linux-gnu qemu=aarch64 ;;
    armv7) target=armv7-unknown-linux-gnueabihf cpu=armv7l debian=armhf triplet=arm-linux-gnueabihf qemu=arm ;;
    musl) target=x86_64-unknown-linux-musl tag=musllinux_1_2 cpu=x86_64 ;;
    *) echo "$1 is not one of x86_64, aarch64, armv7 and musl" >&2; exit 2 ;;
  esac
}

# test_wheel FOLDER PIP-ARGUMENTS PYTEST-ARGUMENT...: installs the platform's wheel for FOLDER/python,
# and runs the tests that need no peer.
test_wheel() {
  local folder=$1 more=$2 wheel=(target/wheels/*-abi3-*"${tag}_$cpu"*.whl)
  shift 2
  [ -f "${wheel[0]}" ] || { echo "build the wheel first, with tests/platforms/wheels" >&2; exit 2; }
  rm -rf "$folder/site"
  local install=(pip_fetch --target "$folder/site" --platform "${tag}_$cpu" --python-version 3.11 --only-binary :all:)
  "${install[@]}" pytest mpmath $more
  rm -r "$folder/site/bin"
  "${install[@]}" --no-deps "${wheel[0]}"
  printf '#!/bin/sh\nexec "%s/python" "%s/site/bin/chigof" "$@"\n' "$folder" "$folder" >"$folder/chigof"
  chmod +x "$folder/python" "$folder/chigof"
  PYTHONPATH=$folder/site "$folder/python" -m pytest -q -p no:cacheprovider --without-peers "$@"
}

# conda_fetch FOLDER ARGUMENT...: installs packages from conda-forge, unless an earlier run did.
conda_fetch() {
  local root=$tools/$1
  shift
  grep -qsxF -- "$*" "$root/.fetched" && return
  micromamba create --quiet --yes --prefix "$root" --channel conda-forge "$@"
  echo "$*" >"$root/.fetched"
}
