#!/usr/bin/env bash
# usage: scripts/fuzz.sh SECONDS TARGET... `./run fuzz` builds the targets and calls this.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=$1

for target in "${@:2}"; do
  folder=build/fuzz/runs/$target
  mkdir -p "$folder/corpus"
  cp tests/fuzz/seeds/"$target"* "$folder/corpus"
  if [[ $target == Table ]]; then
    cp config/sample/{accounts,collateral,trades,orders,futures,options}.csv "$folder/corpus"
  fi
  if ! build/fuzz/bin/"fuzz_$target" "$folder/corpus" -max_total_time="$seconds" -max_len=8192 \
    -timeout=30 -rss_limit_mb=4096 -artifact_prefix="$folder/" >"$folder/log" 2>&1; then
    tail -n 40 "$folder/log"
    echo "$target failed; its input is in $folder" >&2
    exit 1
  fi
  echo "$target: $(tail -n 1 "$folder/log")"
done
