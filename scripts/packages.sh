# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs.

LIBRARY_PACKAGES=(
  g++ cmake pkgconf
  libabsl-dev libboost-dev libcsv-dev libeigen3-dev libfmt-dev libhwy-dev libquantlib0-dev
  libnlopt-dev libpugixml-dev libzip-dev libtomlplusplus-dev
  libssl-dev libgrpc++-dev libprotobuf-dev protobuf-compiler protobuf-compiler-grpc
)
BUILD_PACKAGES=(
  "${LIBRARY_PACKAGES[@]}" ninja-build ccache mold catch2 librapidcheck-dev
  libcli11-dev libspdlog-dev rapidjson-dev libjemalloc-dev librocksdb-dev prometheus-cpp-dev
  libnats-dev
)
PYTHON_PACKAGES=(
  python3 python3-grpcio python3-protobuf python3-pip python3-setuptools python3-wheel
)
PACKAGING_PACKAGES=(dpkg-dev file)
CLUSTER_PACKAGES=(nats-server)
TEST_PACKAGES=(
  "${CLUSTER_PACKAGES[@]}" chromium fonts-dejavu-core git openssl python3-pandas python3-pytest
)
FUZZ_PACKAGES=(clang-22 libclang-rt-22-dev)
# From version 21 on, clang-tidy passes over system headers, which is most of its time here.
LINT_PACKAGES=(git clang-format-22 clang-tidy-22 black flake8 mypy python3-typeshed shellcheck)

install_packages() {
  local package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so install the equivalents of these yourself: $*" >&2
    return
  fi
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Node's own packages bring an npm that Debian's would clash with.
install_npm() {
  command -v npm >/dev/null || install_packages npm
}

# A test of the manual calls grpcurl, which Debian 12 lacks. Without it that test is skipped.
install_grpcurl() {
  if command -v grpcurl >/dev/null || [[ -x build/grpcurl/bin/grpcurl ]]; then return; fi
  command -v micromamba >/dev/null || return 0
  echo "Installing grpcurl in build/grpcurl" >&2
  micromamba create --quiet --yes --prefix "$PWD/build/grpcurl" \
    --override-channels --channel conda-forge grpcurl=1.9 >&2 ||
    echo "grpcurl could not be installed, so the test that needs it will not run" >&2
}
