import type { JSX } from "preact";
import type { Limit, SetName } from "../answers";
import { money, setName, signed } from "../format";

export function Waterfall({
  limit,
  binding,
}: {
  limit: Limit;
  binding: SetName | null;
}): JSX.Element {
  const parts: [string, number][] = [
    ["Value", limit.value],
    ["Commodity value", limit.commodity_value],
    ["Listed cash", limit.listed_cash],
    [
      `Risk, ${setName(binding ?? "none")}`,
      ((binding && limit[binding]) ?? limit.value) - limit.value,
    ],
    ["Event", -limit.event],
    ["Concentration", -limit.concentration],
    ["Listed margin", -limit.listed_margin],
    ["Commodity margin", -limit.commodity_margin],
  ];
  let reached = 0;
  const steps = parts
    .filter(([, amount]) => amount !== 0)
    .map(([name, amount]) => ({
      name,
      text: signed(amount),
      from: reached,
      to: (reached += amount),
      kind: amount > 0 ? "gain" : "charge",
    }));
  steps.push({
    name: "Limit",
    text: money(limit.limit),
    from: 0,
    to: limit.limit,
    kind: limit.limit < 0 ? "total call" : "total",
  });
  const ends = [0, ...steps.map((step) => step.to)];
  const low = Math.min(...ends);
  const percent = (amount: number): string => `${(100 * amount) / (Math.max(...ends) - low || 1)}%`;
  return (
    <table class="waterfall">
      <tbody>
        {steps.map(({ name, text, from, to, kind }) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            <td class="track">
              <div
                class={kind}
                style={{
                  marginLeft: percent(Math.min(from, to) - low),
                  width: percent(Math.abs(to - from)),
                }}
              />
            </td>
            <td class="number">{text}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
