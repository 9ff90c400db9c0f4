#!/usr/bin/env bash
# usage: scripts/demo.sh [--live | --cluster]. The main job on the sample market, on real servers.
# `./run demo` builds first and calls this.
set -euo pipefail
cd "$(dirname "$0")/.."
sample=config/sample
plimsoll=build/bin/plimsoll
# The demo starts its own server, which takes neither a token nor TLS.
unset PLIMSOLL_TOKEN PLIMSOLL_TLS_CA PLIMSOLL_TLS_CERT PLIMSOLL_TLS_KEY
[[ ${1:-} != --cluster ]] || PYTHONPATH=build/python exec /usr/bin/python3 -Bu scripts/cluster_demo.py

echo "== Starting a server on $sample/market.toml, whose history is synthetic"
coproc SERVER {
  exec $plimsoll serve --market $sample/market.toml --listen 127.0.0.1:0 --gateway 127.0.0.1:0 \
    --http 127.0.0.1:0 --keep-ids-hours 1
}
server=$SERVER_PID
trap 'kill "$server" 2>/dev/null && wait "$server"' EXIT
read -r -t 60 announcement <&"${SERVER[0]}"
read -r -t 60 gateway <&"${SERVER[0]}"
read -r -t 60 monitor <&"${SERVER[0]}"
address=${announcement##* }
echo "$announcement"

echo
echo "== Sending accounts, collateral, trades and orders of all three markets. Amounts are in roubles"
$plimsoll submit --server "$address" --accounts $sample/accounts.csv \
  --collateral $sample/collateral.csv --trades $sample/trades.csv --orders $sample/orders.csv

if [[ ${1:-} == --live ]]; then
  echo
  echo "== Orders are flowing and the market is moving. Ctrl-C stops it."
  echo "The monitor is at ${monitor##* }"
  PYTHONPATH=build/python /usr/bin/python3 scripts/live_trading.py "$address" &
  trading=$!
  trap 'kill "$trading" "$server" 2>/dev/null; wait' EXIT
  trap 'exit 0' INT TERM
  wait "$trading"
  exit
fi

echo
echo "== Why one code has a margin call"
$plimsoll explain --server "$address" STRETCHED

echo
echo "== If the dollar rose by a quarter, and rouble rates by three points"
$plimsoll stress --server "$address" --shift fx=+25% --shift listed.USD-SEP=+25% \
  --shift listed.USD-DEC=+25% --shift curve.RUB=+300bp

echo
echo "== Widening a price limit, and the base margins after it"
$plimsoll widen --server "$address" USD-SEP up
$plimsoll base-margins --server "$address"

echo
echo "== The commodity's corridors"
$plimsoll corridors --server "$address"

echo
echo "== Timing checks of those orders over gRPC beside empty calls, and through the binary gateway"
build/bin/plimsoll-bench --quick --server "$address" --gateway "${gateway##* }" \
  --orders $sample/orders.csv
echo
echo "To see the monitor: ./run demo --live"
