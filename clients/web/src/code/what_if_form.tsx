import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { LargestSize, Limit, Positions, WhatIf } from "../answers";
import { useQuestion } from "../asking";
import { money, number, setName, signed, words } from "../format";
import { Amount, Problem, Table } from "../parts";
import { post } from "../server";
import { EntryFields, isTrade, newEntry, type Entry } from "./basket_entry";

const PARTS: Exclude<keyof Limit, "margin_call" | "cash_calls">[] = [
  "value",
  "historical",
  "fhs",
  "hypothetical",
  "event",
  "concentration",
  "listed_margin",
  "listed_cash",
  "commodity_margin",
  "commodity_value",
];

function asTrade({ kind, fields: { account, ...deal } }: Entry): {
  account?: string;
  deal: object;
} {
  return { account, deal: kind === "convention" ? deal : { product: kind, ...deal } };
}

function askWhatIf(account: string, entries: Entry[]): Promise<WhatIf> {
  const of = (kind: string): object[] =>
    entries.filter((entry) => entry.kind === kind).map((entry) => entry.fields);
  return post<WhatIf>("what-if", {
    account,
    order_cancellations: of("cancel_order"),
    trade_cancellations: of("cancel_trade"),
    trades: entries.filter(isTrade).map(asTrade),
    collateral: of("collateral"),
  });
}

function Comparison({ answer: { before, after, collateral } }: { answer: WhatIf }): JSX.Element {
  const row = (part: (typeof PARTS)[number]): JSX.Element[] => [
    <>{setName(words(part))}</>,
    <Amount value={before[part]} />,
    <Amount value={after[part]} />,
    <>{signed((after[part] ?? 0) - (before[part] ?? 0))}</>,
  ];
  const changed = PARTS.filter((part) => before[part] !== after[part]);
  return (
    <>
      <p class="verdict">
        The limit would be <Amount value={after.limit} />
        {after.margin_call
          ? ", with a margin call."
          : before.margin_call
            ? ", which ends the margin call."
            : "."}
      </p>
      {collateral.map(
        (move) =>
          !move.accepted && (
            <p class="notice">A move of collateral would be refused: {words(move.reason)}.</p>
          ),
      )}
      <Table
        head={["Part", "Now", "Then", "Change"]}
        text={1}
        rows={changed.map(row)}
        foot={row("limit")}
        empty="No part of it would change."
      />
    </>
  );
}

function Largest({ answer: { size, decision, refusal } }: { answer: LargestSize }): JSX.Element {
  const next = refusal ? `refused: ${words(refusal.reason)}` : "more than the server can hold";
  return (
    <p class="verdict">
      {decision
        ? `An order for ${number(size)} would pass, and leave ${money(decision.limit_after)}. One more is ${next}.`
        : `No size would pass. Even one is ${next}.`}
    </p>
  );
}

export function WhatIfForm({
  code,
  positions,
}: {
  code: string;
  positions: Positions | undefined;
}): JSX.Element {
  const [entries, setEntries] = useState([newEntry("fx_forward")]);
  const [empty, setEmpty] = useState(false);
  const [{ answer, error, waiting }, ask] = useQuestion<WhatIf | LargestSize>();
  const change = (next: Entry[]): void => {
    setEntries(next);
    ask();
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    ask(askWhatIf(empty ? "" : code, entries));
  };
  const order =
    !empty && entries.length === 1 ? entries.filter(isTrade).map(asTrade)[0] : undefined;
  return (
    <form onSubmit={submit}>
      {entries.map((entry, place) => (
        <EntryFields
          entry={entry}
          place={place}
          positions={positions}
          set={(next) => change(entries.flatMap((old, i) => (i === place ? (next ?? []) : old)))}
        />
      ))}
      <fieldset>
        <button type="submit">What if</button>
        <button
          type="button"
          disabled={!order}
          title="Of one order, on the code as it stands"
          onClick={() =>
            ask(
              post<LargestSize>("largest-size", {
                account: order?.account || code,
                deal: order?.deal,
              }),
            )
          }
        >
          Largest size
        </button>
        <button type="button" onClick={() => change([...entries, newEntry("collateral")])}>
          Add a line
        </button>
        <label class="tick">
          <input
            type="checkbox"
            checked={empty}
            onInput={() => {
              setEmpty(!empty);
              ask();
            }}
          />
          on an empty code
        </label>
      </fieldset>
      <div role="status">
        {waiting && "Working…"}
        {answer &&
          ("size" in answer ? <Largest answer={answer} /> : <Comparison answer={answer} />)}
      </div>
      <Problem error={error} />
    </form>
  );
}
