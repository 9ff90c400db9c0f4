import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import uPlot from "uplot";
import type { Move, SetName, Tail } from "../answers";
import { money, setName, short } from "../format";
import { Amount, Panel, Table } from "../parts";
import { axis, Chart, colour } from "./chart";

function options(): Omit<uPlot.Options, "width" | "height"> {
  const bars = (label: string, fill: string): uPlot.Series => ({
    label,
    fill,
    stroke: fill,
    width: 0,
    points: { show: false },
    paths: uPlot.paths.bars?.({ size: [0.9, 40] }),
  });
  return {
    // The counts are on a logarithmic scale, or the tail could not be seen beside the middle.
    scales: {
      x: {
        time: false,
        range: (_plot, low, high) => [
          low - ((high - low) / 50 || 1),
          high + ((high - low) / 50 || 1),
        ],
      },
      y: { distr: 3, range: (_plot, _low, high) => [0.5, Math.max(2, 1.5 * high)] },
    },
    series: [
      { label: "Result", value: (_plot, result) => money(result) },
      bars("Tail", colour("call")),
      bars("The rest", colour("accent")),
    ],
    axes: [
      axis({ space: 70, values: (_plot, ticks) => ticks.map(short) }),
      axis({
        size: 64,
        splits: () => [1, 10, 100, 1000, 10_000, 100_000],
        filter: (_plot, ticks) => ticks,
        values: (_plot, ticks) => ticks.map(short),
      }),
    ],
  };
}

function Distribution({ tail }: { tail: Tail }): JSX.Element {
  const edge = tail.worst.at(-1);
  const data = useMemo((): uPlot.AlignedData => {
    const width = (tail.highest - tail.lowest) / tail.counts.length;
    let below = 0;
    const inTail = tail.counts.map((count) => (below += count) - count < (edge?.rank ?? 0));
    const only = (wanted: boolean): (number | null)[] =>
      tail.counts.map((count, i) => (count > 0 && inTail[i] === wanted ? count : null));
    return [
      tail.counts.map((_count, i) => tail.lowest + (i + 0.5) * width),
      only(true),
      only(false),
    ];
  }, [tail]);
  const label = `${money(tail.scenarios)} scenarios. The tail holds the worst ${edge?.rank}, up to ${money(edge?.result ?? null)}, and its measure is ${money(tail.measure)}.`;
  return (
    <>
      <Chart label={label} data={data} options={options} />
      <p class="quiet">{label}</p>
    </>
  );
}

// A basis point and a percent do not compare, so the largest of each come first.
function Moves({ moves }: { moves: Move[] }): JSX.Element {
  const text = (move: Move): string =>
    `${move.factor} ${move.change > 0 ? "+" : ""}${move.change.toFixed(move.unit === "%" ? 1 : 0)}${move.unit}`;
  const sorted = [...moves].sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
  const largest = ["%", "bp"].flatMap((unit) => sorted.find((move) => move.unit === unit) ?? []);
  const summary = largest.map(text).join(", ");
  if (largest.length === moves.length) return <>{summary}</>;
  return (
    <details>
      <summary>{summary}</summary>
      {moves.map(text).join(", ")}
    </details>
  );
}

export function Scenarios({
  tails,
  binding,
}: {
  tails: Tail[];
  binding: SetName | null;
}): JSX.Element | null {
  const nameOf = (tail: Tail): string =>
    setName(tail.set) +
    (tails.filter((other) => other.set === tail.set).length > 1 ? ` ${tail.group}` : "");
  const [chosen, setChosen] = useState("");
  const tail =
    tails.find((one) => nameOf(one) === chosen) ??
    tails.find((one) => one.set === binding) ??
    tails[0];
  if (!tail) return null;
  const rows = tail.worst.map((scenario) => [
    scenario.rank,
    tail.set === "fhs" ? `path ${scenario.name}` : scenario.name,
    <Moves moves={scenario.moves} />,
    <Amount value={scenario.result} />,
  ]);
  return (
    <>
      <Panel title="Distribution of results">
        <div class="choices" role="group" aria-label="Scenario set">
          {tails.map((one) => (
            <button aria-pressed={one === tail} onClick={() => setChosen(nameOf(one))}>
              {nameOf(one)}
              {one.set === binding && " (binds)"}
            </button>
          ))}
        </div>
        <Distribution tail={tail} />
      </Panel>
      <Panel title={`The tail, ${nameOf(tail)}`}>
        <Table head={["Rank", "Scenario", "Largest moves", "Result"]} text={3} rows={rows} />
      </Panel>
    </>
  );
}
