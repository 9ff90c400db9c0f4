import type { JSX } from "preact";
import type { Positions } from "../answers";
import { words } from "../format";
import { Choice, Field } from "../parts";

// One line of a what-if: a trade in some product or under a convention, a move of collateral or a cancellation.
export interface Entry {
  kind: string;
  fields: Record<string, string>;
  expanded?: boolean;
}

const FX = { currency: "USD", notional: "1000000" };
const SWAP = { currency: "RUB", notional: "100000000", start: "today", end: "5Y" };
// These terms of a swap are seldom given, so the form shows them only on request.
const SCHEDULE = {
  frequency: "",
  stub: "short_first",
  payment_lag: "0",
  roll: "",
  calendar: "",
  csa: "",
};
const MORE_TERMS: Record<string, Record<string, string>> = {
  convention: { spread: "0", price: "", far_price: "", other_notional: "", csa: "" },
  irs: { spread: "0", day_count: "ACT/365F", fixed_frequency: "", ...SCHEDULE },
  fra: { calendar: "", csa: "" },
  basis: { other_frequency: "", ...SCHEDULE },
  xccy: { spread: "0", day_count: "ACT/365F", other_frequency: "", ...SCHEDULE },
  fx_forward: { other_currency: "", calendar: "", csa: "" },
  fx_swap: { other_currency: "", calendar: "", csa: "" },
  fx_option: { calendar: "", csa: "" },
  payment: { calendar: "", csa: "" },
};
const GOODS = { instrument: "WHEAT", quantity: "100" };
// The form offers these kinds of entry, each with its fields in order and an example of each.
// A product or a field that is not listed here cannot be entered on the page.
const KINDS: Record<string, Record<string, string>> = {
  convention: { convention: "", notional: "100000000", start: "spot", end: "5Y", rate: "" },
  fx_forward: { ...FX, end: "3M", price: "par" },
  fx_swap: { ...FX, start: "1W", end: "3M", price: "par", far_price: "" },
  fx_option: { ...FX, type: "call", strike: "", end: "3M", price: "paid" },
  irs: { ...SWAP, rate: "par", index: "RUB3M" },
  fra: { ...SWAP, start: "3M", end: "3M", rate: "par", index: "RUB3M" },
  basis: { ...SWAP, index: "", spread: "0", other_index: "" },
  xccy: {
    ...SWAP,
    rate: "",
    index: "",
    other_currency: "",
    other_notional: "",
    other_rate: "",
    other_index: "",
  },
  payment: { currency: "RUB", notional: "1000000", end: "1M" },
  listed: { account: "the code", instrument: "USD-SEP", quantity: "10", price: "settlement" },
  commodity_forward: { ...GOODS, end: "1M", price: "par" },
  commodity_swap: { ...GOODS, start: "1W", end: "1M", price: "par", far_price: "" },
  collateral: { asset: "RUB", amount: "-1000000" },
  cancel_order: { account: "the code", id: "" },
  cancel_trade: { account: "the code", id: "" },
};
// The side of these products is pay or receive, and that of the others is buy or sell.
const PAID = ["irs", "fra", "basis", "xccy", "payment"];

function sidesOf(kind: string): string[] {
  if (kind === "convention") return ["pay", "receive", "buy", "sell"];
  return PAID.includes(kind) ? ["pay", "receive"] : ["buy", "sell"];
}

export function isTrade(entry: Entry): boolean {
  return entry.kind !== "collateral" && !entry.kind.startsWith("cancel_");
}

export function newEntry(kind: string): Entry {
  const pars = Object.entries(KINDS[kind] ?? {}).filter(([, example]) => example === "par");
  const entry = { kind, fields: Object.fromEntries(pars) };
  if (isTrade(entry)) entry.fields.side = sidesOf(kind)[0] ?? "";
  return entry;
}

interface EntryProps {
  entry: Entry;
  place: number;
  positions: Positions | undefined;
  set: (entry: Entry | null) => void;
}

export function EntryFields({ entry, place, positions, set }: EntryProps): JSX.Element {
  const setField = (name: string) => (value: string) =>
    set({ ...entry, fields: { ...entry.fields, [name]: value } });
  const held = entry.kind === "cancel_order" ? positions?.orders : positions?.trades;
  const more = MORE_TERMS[entry.kind];
  const shown = { ...KINDS[entry.kind], ...(entry.expanded ? more : {}) };
  return (
    <fieldset aria-label={`Line ${place + 1}`}>
      <Choice
        label="kind"
        value={entry.kind}
        among={Object.keys(KINDS)}
        set={(kind) => set(newEntry(kind))}
      />
      {isTrade(entry) && (
        <Choice
          label="side"
          value={entry.fields.side ?? ""}
          among={sidesOf(entry.kind)}
          set={setField("side")}
        />
      )}
      {Object.entries(shown).map(([name, example]) => (
        <Field
          key={name}
          label={words(name)}
          hint={name === "id" ? held?.[0]?.id : example}
          value={entry.fields[name] ?? ""}
          set={setField(name)}
        />
      ))}
      {more && !entry.expanded && (
        <button type="button" onClick={() => set({ ...entry, expanded: true })}>
          More terms
        </button>
      )}
      <button type="button" aria-label={`Remove line ${place + 1}`} onClick={() => set(null)}>
        Remove
      </button>
    </fieldset>
  );
}
