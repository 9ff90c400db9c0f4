import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Band, House, Latency, Market } from "./answers";
import { usePolled } from "./asking";
import { age, money, number, terms, words } from "./format";
import { Figures, Panel, Problem, Table } from "./parts";
import { get } from "./server";
import { ServersPanel } from "./servers_panel";

const POLL_MS = 2000;
const RECENT_MS = 60_000;

function sum(counts: number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}

// Gives a latency histogram's quantile as the upper bound of its bucket, as in "≤ 50 µs".
function quantile(counts: number[], bounds: number[], share: number): string {
  if (sum(counts) <= 0) return "–";
  let left = share * sum(counts);
  const bound = bounds[counts.findIndex((count) => (left -= count) <= 0)];
  if (bound === undefined) return `over ${bounds.at(-1)} s`;
  return bound < 1e-3 ? `≤ ${Math.round(bound * 1e6)} µs` : `≤ ${Math.round(bound * 1e3)} ms`;
}

function Latencies({ house }: { house: House }): JSX.Element {
  const polls = useRef<{ at: number; latencies: Latency[] }[]>([]);
  if (polls.current.at(-1)?.latencies !== house.latencies) {
    polls.current = [
      ...polls.current.filter((poll) => poll.at > Date.now() - RECENT_MS),
      { at: Date.now(), latencies: house.latencies },
    ];
  }
  const rows = house.latencies.map(({ way, step, counts }) => {
    const before = polls.current[0]?.latencies.find((old) => old.way === way && old.step === step);
    const recent = counts.map((count, i) => count - (before?.counts[i] ?? 0));
    const at = (of: number[], share: number): string => quantile(of, house.latency_bounds, share);
    return [
      way,
      words(step),
      money(sum(counts)),
      at(counts, 0.5),
      at(counts, 0.99),
      at(recent, 0.99),
    ];
  });
  return (
    <Panel title="Latency">
      <p class="quiet">
        In the engine and the journal, since the server started. Settle is the wait for the disk or
        the stream.
      </p>
      <Table
        head={["Way", "Step", "Count", "Median", "p99", "p99, last minute"]}
        text={2}
        rows={rows}
        empty="No order has come yet."
      />
    </Panel>
  );
}

function Models({ house }: { house: House }): JSX.Element {
  const rows = house.factors.map((factor) => [
    factor.name,
    <>
      {factor.model ?? "–"} {factor.fallback && <span class="badge warning">fallback</span>}{" "}
      {factor.fallback}
    </>,
    number(factor.value),
    factor.volatility === null
      ? "–"
      : factor.change === "relative"
        ? `${(100 * factor.volatility).toFixed(2)}%`
        : factor.name.startsWith("fx.")
          ? number(factor.volatility)
          : `${(1e4 * factor.volatility).toFixed(1)} bp`,
  ]);
  return (
    <Panel title="Models">
      <Table head={["Factor", "FHS model", "Today", "Volatility, a day"]} text={2} rows={rows} />
    </Panel>
  );
}

function Corridors({ market }: { market: Market }): JSX.Element {
  const rows = Object.entries(market.commodities).flatMap(([name, commodity]) => {
    const row = (kind: string, [low, high]: Band): string[] => [
      name,
      kind,
      number(low),
      number(high),
    ];
    return [
      ...Object.entries(commodity.terms).map(([days, term]) =>
        row(`forward, ${days} days`, term.corridor),
      ),
      ...Object.entries(commodity.swaps).map(([days, swap]) =>
        row(`swap, ${days} days`, swap.corridor_money),
      ),
    ];
  });
  return (
    <Panel title="Corridors">
      <Table
        head={["Commodity", "Deal", "Low", "High"]}
        text={2}
        rows={rows}
        empty="The market has no commodities."
      />
    </Panel>
  );
}

function Bonds({ market }: { market: Market }): JSX.Element | null {
  const rows = Object.entries(market.bonds).map(([name, bond]) => [
    name,
    bond.currency,
    bond.maturity,
    number(bond.price),
    `${bond.yield.toFixed(2)}%`,
    `${number(bond.haircut)}%`,
    number(bond.value),
  ]);
  if (rows.length === 0) return null;
  const head = ["Bond", "Currency", "Maturity", "Price", "Yield", "Haircut", "As collateral"];
  return (
    <Panel title="Bonds" wide>
      <Table head={head} text={3} rows={rows} />
    </Panel>
  );
}

function Conventions({ market }: { market: Market }): JSX.Element | null {
  const rows = Object.entries(market.conventions).map(([name, given]) => [name, terms(given)]);
  if (rows.length === 0) return null;
  return (
    <Panel title="Conventions" wide>
      <Table head={["Convention", "Terms"]} text={2} rows={rows} />
    </Panel>
  );
}

function Proposals({ market }: { market: Market }): JSX.Element {
  const rows = market.proposals.map((shift) => [
    shift.commodity,
    shift.kind,
    shift.side,
    shift.days,
    number(shift.size),
  ]);
  const automatic = market.house?.automatic_shifts ?? [];
  return (
    <Panel title="Proposed shifts">
      <Table head={["Commodity", "Kind", "Side", "Days", "Size, in widths"]} text={3} rows={rows} />
      {automatic.length > 0 && <p class="quiet">Shifts of {automatic.join(", ")} apply at once.</p>}
    </Panel>
  );
}

export function MarketView({ oversees }: { oversees: boolean }): JSX.Element {
  const { answer: market, error } = usePolled(() => get<Market>("market"), POLL_MS);
  const house = market?.house;
  return (
    <>
      <div class="heading">
        <h1>Market</h1>
        {market && (
          <Figures
            entries={[
              ["Date", market.as_of],
              ["Version", market.market_version],
              ["Age", age(market.age_seconds)],
            ]}
          />
        )}
      </div>
      <Problem error={error} />
      <Problem error={house?.fault && `Changes are refused: ${house.fault}`} />
      {house?.warnings.map((warning) => (
        <p class="notice">{warning}</p>
      ))}
      <div class="panels">
        {oversees && <ServersPanel />}
        {house && <Latencies house={house} />}
        {market && <Proposals market={market} />}
        {house && <Models house={house} />}
        {market && <Corridors market={market} />}
        {market && <Bonds market={market} />}
        {market && <Conventions market={market} />}
      </div>
    </>
  );
}
