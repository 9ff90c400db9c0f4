import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";

const HEIGHT = 210;

export function colour(name: "accent" | "call" | "line" | "quiet"): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function axis(more: uPlot.Axis): uPlot.Axis {
  const line = { stroke: colour("line"), width: 1 };
  return { stroke: colour("quiet"), grid: line, ticks: line, ...more };
}

interface ChartProps {
  label: string; // A screen reader says this in place of the chart.
  data: uPlot.AlignedData;
  options: () => Omit<uPlot.Options, "width" | "height">; // It is called only once.
}

export function Chart({ label, data, options }: ChartProps): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>();
  useEffect(() => {
    const holder = box.current;
    if (!holder) return;
    const size = (): { width: number; height: number } => ({
      width: holder.clientWidth,
      height: HEIGHT,
    });
    const drawn = new uPlot(
      { ...size(), cursor: { drag: { x: false }, y: false }, ...options() },
      data,
      holder,
    );
    plot.current = drawn;
    const watcher = new ResizeObserver(() => drawn.setSize(size()));
    watcher.observe(holder);
    return () => {
      watcher.disconnect();
      drawn.destroy();
    };
  }, []);
  useEffect(() => plot.current?.setData(data), [data]);
  return <div ref={box} class="chart" role="img" aria-label={label} />;
}
