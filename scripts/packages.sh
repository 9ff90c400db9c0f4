# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs.

BUILD_PACKAGES=(
  g++ cmake ninja-build ccache mold pkgconf
  libabsl-dev libboost-dev libcsv-dev libeigen3-dev libfmt-dev libhwy-dev libquantlib0-dev
  libnlopt-dev libpugixml-dev libzip-dev libtomlplusplus-dev
  libcli11-dev libspdlog-dev rapidjson-dev libjemalloc-dev librocksdb-dev libssl-dev
  libgrpc++-dev libprotobuf-dev protobuf-compiler protobuf-compiler-grpc
  catch2 librapidcheck-dev
)
TEST_PACKAGES=(openssl python3 python3-grpcio python3-pytest)
FUZZ_PACKAGES=(clang-22 libclang-rt-22-dev)
# From version 21 on, clang-tidy passes over system headers, which is most of its time here.
LINT_PACKAGES=(git clang-format-22 clang-tidy-22 black flake8 mypy shellcheck)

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
