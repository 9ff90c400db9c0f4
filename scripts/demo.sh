#!/usr/bin/env bash
# The main job on the sample market, on a real server. `./run demo` builds first and calls this.
set -euo pipefail
cd "$(dirname "$0")/.."
sample=config/sample

echo "== Starting a server on $sample/market.toml, whose history is synthetic"
coproc SERVER {
  exec build/bin/plimsoll serve --market $sample/market.toml --listen 127.0.0.1:0 --gateway 127.0.0.1:0
}
server=$SERVER_PID
trap 'kill "$server" 2>/dev/null && wait "$server"' EXIT
read -r -t 60 announcement <&"${SERVER[0]}"
read -r -t 60 gateway <&"${SERVER[0]}"
address=${announcement##* }
echo "$announcement"

echo
echo "== Sending accounts, collateral, trades and orders of all three markets. Amounts are in roubles"
build/bin/plimsoll submit --server "$address" --accounts $sample/accounts.csv \
  --collateral $sample/collateral.csv --trades $sample/trades.csv --orders $sample/orders.csv

echo
echo "== Widening a price limit, and the base margins after it"
build/bin/plimsoll widen --server "$address" USD-SEP up
build/bin/plimsoll base-margins --server "$address"

echo
echo "== The commodity's corridors"
build/bin/plimsoll corridors --server "$address"

echo
echo "== Timing checks of those orders over gRPC beside empty calls, and through the binary gateway"
build/bin/plimsoll-bench --quick --server "$address" --gateway "${gateway##* }" \
  --orders $sample/orders.csv
echo
