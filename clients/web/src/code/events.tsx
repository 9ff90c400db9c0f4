// What has happened to a code: its calls, its refusals and its flagged fills.

import type { JSX } from "preact";
import type { Day } from "../answers";
import { dayAndTime, money, terms, time, words } from "../format";
import { Amount, Panel, Table } from "../parts";

// The open calls come first, and otherwise the newest.
export function Calls({ day }: { day: Day }): JSX.Element | null {
  if (day.calls.length === 0) return null;
  const rows = [...day.calls]
    .reverse()
    .sort((a, b) => Number(a.ended_at !== null) - Number(b.ended_at !== null))
    .map((call) => [
      call.number,
      call.account,
      call.asset === null ? "margin" : `cash in ${call.asset}`,
      dayAndTime(call.time),
      <>
        {dayAndTime(call.deadline)} {call.overdue && <span class="badge call">overdue</span>}
      </>,
      words(call.outcome) + (call.ended_at === null ? "" : `, ${dayAndTime(call.ended_at)}`),
      money(call.amount),
      money(call.outstanding),
    ]);
  return (
    <Panel title="Calls" wide>
      <Table
        head={["Call", "Account", "For", "Made", "Deadline", "Outcome", "Amount", "Outstanding"]}
        text={6}
        rows={rows}
      />
    </Panel>
  );
}

export function Refusals({ day }: { day: Day }): JSX.Element {
  const rows = day.refusals.map((refusal) => [
    time(refusal.time),
    `${refusal.kind} ${refusal.id}`,
    <>
      <strong>{words(refusal.reason)}</strong>
      <br />
      {refusal.account} · {terms(refusal.terms)}
    </>,
    <Amount value={refusal.limit_after} />,
  ]);
  return (
    <Panel title="Refusals">
      <Table
        head={["Time", "Of", "Reason", "Limit after"]}
        text={3}
        rows={rows}
        empty="None since the server started."
      />
    </Panel>
  );
}

export function FlaggedFills({ day }: { day: Day }): JSX.Element {
  const rows = day.flagged_fills.map((fill) => [
    time(fill.time),
    `${fill.id} on order ${fill.order}`,
    <>
      <strong>{words(fill.flag)}</strong>
      <br />
      {fill.account} · {terms(fill.terms)}
    </>,
  ]);
  return (
    <Panel title="Flagged fills">
      <Table
        head={["Time", "Fill", "Flag"]}
        text={3}
        rows={rows}
        empty="None since the server started."
      />
    </Panel>
  );
}
