import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import uPlot from "uplot";
import type { Day } from "../answers";
import { money, short, time } from "../format";
import { axis, Chart, colour } from "./chart";

const DAY_SECONDS = 86_400;

function options(): Omit<uPlot.Options, "width" | "height"> {
  const clock = (seconds: number): string => time(new Date(1000 * seconds));
  return {
    series: [
      { label: "Time", value: (_plot, seconds) => (seconds === null ? "–" : clock(seconds)) },
      {
        label: "Limit",
        stroke: colour("accent"),
        width: 2,
        points: { show: false },
        paths: uPlot.paths.stepped?.({ align: 1 }),
        value: (_plot, limit) => money(limit),
      },
    ],
    axes: [
      axis({
        space: 90,
        incrs: [1, 2, 5, 15, 30, 60, 300, 900, 1800, 3600, 10_800, 21_600],
        values: (_plot, ticks) => ticks.map(clock),
      }),
      axis({ size: 64, values: (_plot, ticks) => ticks.map(short) }),
    ],
  };
}

export function DayChart({ day }: { day: Day }): JSX.Element {
  const data = useMemo((): [number[], number[]] => {
    const now = Date.parse(day.now) / 1000;
    const times = day.limits.map((point) =>
      Math.max(Date.parse(point.time) / 1000, now - DAY_SECONDS),
    );
    const limits = day.limits.map((point) => point.limit);
    return [
      [...times, now],
      [...limits, limits.at(-1) ?? 0],
    ];
  }, [day]);
  const label = `The limit ran from ${money(Math.min(...data[1]))} to ${money(Math.max(...data[1]))}`;
  return <Chart label={label} data={data} options={options} />;
}
