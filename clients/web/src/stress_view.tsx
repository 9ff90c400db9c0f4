import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Market, Stress } from "./answers";
import { usePolled, useQuestion } from "./asking";
import { codeLink, money } from "./format";
import { Amount, Field, Figures, Panel, Problem, Table } from "./parts";
import { get, post } from "./server";

interface Shift {
  name: string;
  size: string;
}

async function runStress(account: string, shifts: Shift[]): Promise<Stress> {
  const given = shifts
    .filter(({ name, size }) => (name + size).trim())
    .map(({ name, size }) => [name.trim(), size]);
  if (new Set(given.map(([name]) => name)).size < given.length)
    throw new Error("A factor is given twice.");
  return post<Stress>("stress", { account, shifts: Object.fromEntries(given) });
}

function Ranking({ stress }: { stress: Stress }): JSX.Element {
  const rows = stress.codes.map((code) => [
    <a href={codeLink(code.account)}>{code.account}</a>,
    money(code.value),
    money(code.loss),
    <Amount value={code.value - code.loss} />,
    money(code.uncovered),
  ]);
  return (
    <Panel title="Result" wide>
      <Figures
        entries={[
          ["Two largest uncovered losses", money(stress.two_largest)],
          [
            "Codes uncovered",
            `${stress.codes.filter((code) => code.uncovered > 0).length} of ${stress.codes.length}`,
          ],
          ["Market", stress.market_version],
        ]}
      />
      {stress.faulty.length > 0 && (
        <Problem error={`Left out, since they cannot be valued: ${stress.faulty.join(", ")}.`} />
      )}
      <Table head={["Code", "Value today", "Loss", "Left", "Uncovered"]} text={1} rows={rows} />
    </Panel>
  );
}

function Groups({ stress }: { stress: Stress }): JSX.Element {
  const rows = stress.groups.map((group) => [
    group.name,
    group.codes.join(", "),
    money(group.uncovered),
  ]);
  return (
    <Panel title="By group" wide>
      <Figures
        entries={[["Two largest uncovered losses of groups", money(stress.two_largest_groups)]]}
      />
      <Table head={["Group, member or code", "Codes", "Uncovered"]} text={2} rows={rows} />
    </Panel>
  );
}

// A button for each stress in the market file.
function SavedStresses({ choose }: { choose: (shifts: Shift[]) => void }): JSX.Element | null {
  const saved = usePolled(() => get<Market>("market"), 60_000).answer?.saved_stresses ?? [];
  if (saved.length === 0) return null;
  return (
    <fieldset aria-label="Saved stresses">
      {saved.map(({ name, shifts }) => (
        <button
          type="button"
          onClick={() => choose(Object.entries(shifts).map(([name, size]) => ({ name, size })))}
        >
          {name}
        </button>
      ))}
    </fieldset>
  );
}

export function StressView(): JSX.Element {
  const [shifts, setShifts] = useState<Shift[]>([{ name: "fx", size: "+15%" }]);
  const [account, setAccount] = useState("");
  const [asked, ask] = useQuestion<Stress>();
  const change = (place: number, part: Partial<Shift>): void =>
    setShifts(shifts.map((shift, i) => (i === place ? { ...shift, ...part } : shift)));
  const fill = (saved: Shift[]): void => {
    setShifts(saved);
    ask();
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    ask(runStress(account, shifts));
  };
  return (
    <>
      <div class="heading">
        <h1>Stress</h1>
      </div>
      <div class="panels">
        <Panel title="Shifts" wide>
          <p class="quiet">
            From today’s values. Rates move in bp and the rest in %. Beside risk factors such as
            fx.USD or curve.RUB.5Y there are listed, listed_vol, commodity and bond, alone or with a
            dot and a name. Open orders are left out.
          </p>
          <form onSubmit={submit} onInput={() => ask()}>
            <SavedStresses choose={fill} />
            {shifts.map((shift, place) => (
              <fieldset aria-label={`Shift ${place + 1}`}>
                <Field
                  label="Factor"
                  hint="curve.RUB"
                  value={shift.name}
                  set={(name) => change(place, { name })}
                />
                <Field
                  label="Shift"
                  hint="+150bp"
                  value={shift.size}
                  set={(size) => change(place, { size })}
                />
              </fieldset>
            ))}
            <fieldset>
              <Field label="Only this code" hint="all" value={account} set={setAccount} />
              <button type="button" onClick={() => setShifts([...shifts, { name: "", size: "" }])}>
                Add a shift
              </button>
              <button type="submit">Run</button>
              <span role="status">{asked.waiting && "Working…"}</span>
            </fieldset>
          </form>
          <Problem error={asked.error} />
        </Panel>
        {asked.answer?.codes.some((code) => code.member) && <Groups stress={asked.answer} />}
        {asked.answer && <Ranking stress={asked.answer} />}
      </div>
    </>
  );
}
