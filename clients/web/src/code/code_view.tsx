import type { JSX } from "preact";
import type { Day, Explanation, Positions } from "../answers";
import { usePolled } from "../asking";
import { money, setName } from "../format";
import type { Live } from "../live";
import { Amount, Badges, Figures, Panel, Problem } from "../parts";
import { get } from "../server";
import { DayChart } from "./day_chart";
import { Calls, FlaggedFills, Refusals } from "./events";
import { HeatMaps } from "./heat_map";
import { Contributions, Held, Orders } from "./holdings";
import { Scenarios } from "./scenarios";
import { Waterfall } from "./waterfall";
import { WhatIfForm } from "./what_if_form";

export function CodeView({ code, live }: { code: string; live: Live }): JSX.Element {
  const account = { account: code };
  const update = live.limits.get(code);
  const why = usePolled(
    () => get<Explanation>("explain", { ...account, scenarios: "8", holdings: "30" }),
    10_000,
    update,
  );
  const held = usePolled(() => get<Positions>("positions", account), 10_000, update);
  const day = usePolled(() => get<Day>("day", account), 2000, update);
  const explanation = why.answer;
  const cashCalls = (explanation?.limit.cash_calls ?? []).map(
    ({ asset, amount }): [string, JSX.Element] => [
      `Cash call in ${asset}`,
      <Amount value={amount} />,
    ],
  );
  const { member, group } = explanation?.limit ?? {};
  const affiliation: [string, string][] = [];
  if (member) affiliation.push(["Member", member]);
  if (group) affiliation.push(["Group", group]);
  return (
    <>
      <div class="heading">
        <h1>
          {code} {update && <Badges update={update} />}
        </h1>
        {update && (
          <Figures
            entries={[
              ["Limit", <Amount value={update.limit} />],
              ["Funds", money(update.funds)],
              ["Use", update.use === null ? "no funds" : `${update.use}%`],
              ["Binding set", setName(explanation?.binding ?? "–")],
              ...cashCalls,
              ...affiliation,
            ]}
          />
        )}
      </div>
      {!live.lost && <Problem error={why.error ?? held.error ?? day.error} />}
      {explanation && (
        <div class="panels">
          {day.answer && <Calls day={day.answer} />}
          <Panel title="The limit through the day">
            {day.answer && <DayChart day={day.answer} />}
          </Panel>
          <Panel title="From funds to the limit">
            <Waterfall limit={explanation.limit} binding={explanation.binding} />
          </Panel>
          <Scenarios tails={explanation.tails} binding={explanation.binding} />
          <HeatMaps groups={explanation.groups} />
          <Contributions contributions={explanation.contributions} />
          <Panel title="What if" wide>
            <WhatIfForm code={code} positions={held.answer} />
          </Panel>
          {day.answer && <Refusals day={day.answer} />}
          {day.answer && <FlaggedFills day={day.answer} />}
          {held.answer && <Orders positions={held.answer} />}
          {held.answer && <Held positions={held.answer} />}
        </div>
      )}
    </>
  );
}
