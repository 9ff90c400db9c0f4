import type { JSX } from "preact";
import type { Group } from "../answers";
import { money, number, short } from "../format";
import { Panel } from "../parts";

function HeatMap({ group }: { group: Group }): JSX.Element {
  const { prices, results } = group;
  const worst = results.indexOf(Math.min(...results));
  const largest = Math.max(1, ...results.map(Math.abs));
  const marked = [0, Math.floor(prices.length / 2), prices.length - 1];
  const where = (place: number): string =>
    `${money(results[place] ?? null)} at a price of ${number(prices[place % prices.length] ?? 0)} and volatility × ${group.volatility_multipliers[Math.floor(place / prices.length)]}`;
  const cell = (result: number, place: number): JSX.Element => (
    <div
      title={where(place)}
      class={place === worst && result < 0 ? "worst" : undefined}
      style={{
        background: `color-mix(in srgb, var(${result < 0 ? "--call" : "--accent"}) ${Math.round((100 * Math.abs(result)) / largest)}%, var(--page))`,
      }}
    />
  );
  return (
    <figure class="heat">
      <figcaption>
        <strong>{group.future}</strong>{" "}
        <span class="quiet">
          from {short(results[worst] ?? 0)} to {short(Math.max(...results))}
        </span>
      </figcaption>
      <div
        class="cells"
        role="img"
        aria-label={`${group.future}: the worst is ${where(worst)}`}
        style={{ gridTemplateColumns: `3.5em repeat(${prices.length}, 1fr)` }}
      >
        {group.volatility_multipliers.map((multiplier, row) => [
          <span>× {multiplier}</span>,
          ...prices.map((_price, column) =>
            cell(results[row * prices.length + column] ?? 0, row * prices.length + column),
          ),
        ])}
      </div>
      <div class="prices">
        {marked.map((place) => (
          <span>{number(prices[place] ?? 0)}</span>
        ))}
      </div>
    </figure>
  );
}

export function HeatMaps({ groups }: { groups: Group[] }): JSX.Element | null {
  if (groups.length === 0) return null;
  return (
    <Panel title="Futures and options, by price and volatility" wide>
      <div class="heats">
        {groups.map((group) => (
          <HeatMap key={group.future} group={group} />
        ))}
      </div>
      <p class="quiet">
        Losses are red, and the worst is framed. All sections are added up, before gains are cut and
        spreads are netted.
      </p>
    </Panel>
  );
}
