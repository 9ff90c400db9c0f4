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
  install_npm
  npm install --silent --no-save --prefix build/tools "@bufbuild/buf@$BUF_VERSION"
fi

PATH=$PWD/node_modules/.bin:$PATH
[[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --silent --no-audit --no-fund

files() {
  git ls-files --cached --others --exclude-standard -- "$@"
}
mapfile -t cpp < <(files '*.cc' '*.h')
mapfile -t python < <(files '*.py')
mapfile -t python_source < <(files '*.py' ':!tests')
mapfile -t shell < <(files run .ci/run '*.sh' '*.bash' 'packaging/debian/p[or]*')
mapfile -t scripts < <(files '*.ts' '*.tsx' '*.js')
mapfile -t web < <(files '*.ts' '*.tsx' '*.js' '*.css' '*.html')

if [[ $1 == format ]]; then
  clang-format-22 -i "${cpp[@]}"
  /usr/bin/black --quiet --line-length 100 "${python[@]}"
  prettier --print-width 100 --log-level warn --write "${web[@]}"
  $BUF format --write proto
  exit
fi

clang-format-22 --dry-run --Werror "${cpp[@]}"
/usr/bin/black --quiet --check --diff --line-length 100 "${python[@]}"
/usr/bin/flake8 --max-line-length 100 --extend-ignore E203 "${python[@]}"
/usr/bin/mypy --strict --cache-dir build/mypy "${python_source[@]}"
prettier --print-width 100 --log-level warn --check "${web[@]}"
eslint "${scripts[@]}"
tsc --project .
shellcheck "${shell[@]}"
$BUF format --diff --exit-code proto
$BUF lint proto

# clang-tidy takes a folder's files together, as the build does. Its analyzer looks into included
# source only if the path of what includes it has this word in it.
mkdir -p build/lint
ln -sfn .. build/lint/UnifiedSource
sed "s#$PWD/build/\([^ \"]*/Unity/\)#$PWD/build/lint/UnifiedSource/\1#g" \
  build/compile_commands.json >build/lint/compile_commands.json
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/lint/compile_commands.json | sort -u |
  grep -v -e /build/generated/ -e /plimsoll_proto.dir/ |
  xargs -d '\n' -P "$(nproc)" -n 1 clang-tidy-22 -p build/lint --config-file .clang-tidy --quiet
echo "Lint: clean"
