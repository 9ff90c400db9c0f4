#!/usr/bin/env bash
# usage: scripts/lint.sh check|format. `./run lint` and `./run format` call it.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/packages.sh
source scripts/packages.sh

BUF_VERSION=1.76.0
BUF=build/tools/node_modules/.bin/buf

install_packages "${LINT_PACKAGES[@]}"
if [[ $($BUF --version 2>/dev/null) != "$BUF_VERSION" ]]; then
  command -v npm >/dev/null || install_packages npm
  npm install --silent --no-save --prefix build/tools "@bufbuild/buf@$BUF_VERSION"
fi

files() {
  git ls-files --cached --others --exclude-standard -- "$@"
}
mapfile -t cpp < <(files '*.cc' '*.h')
mapfile -t python < <(files '*.py')
mapfile -t python_source < <(files '*.py' ':!tests')
mapfile -t shell < <(files run .ci/run '*.sh')

if [[ $1 == format ]]; then
  clang-format-22 -i "${cpp[@]}"
  /usr/bin/black --quiet --line-length 100 "${python[@]}"
  $BUF format --write proto
  exit
fi

clang-format-22 --dry-run --Werror "${cpp[@]}"
/usr/bin/black --quiet --check --diff --line-length 100 "${python[@]}"
/usr/bin/flake8 --max-line-length 100 --extend-ignore E203 "${python[@]}"
/usr/bin/mypy --strict --cache-dir build/mypy "${python_source[@]}"
shellcheck "${shell[@]}"
$BUF format --diff --exit-code proto
$BUF lint proto
files '*.cc' | xargs -P "$(nproc)" -n 1 clang-tidy-22 -p build --quiet
echo "Lint: clean"
