// The small pieces that every view is made of.

import type { ComponentChildren, JSX } from "preact";
import type { LimitUpdate } from "./answers";
import { money, toneOf, words } from "./format";

const MOST_ROWS = 200;

export function Panel(props: {
  title: string;
  wide?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class={props.wide ? "panel wide" : "panel"} aria-label={props.title}>
      <h2>{props.title}</h2>
      {props.children}
    </section>
  );
}

export function Problem({ error }: { error: string | undefined | null }): JSX.Element | null {
  return error ? (
    <p class="problem" role="alert">
      {error}
    </p>
  ) : null;
}

export function Amount({ value }: { value: number | null }): JSX.Element {
  return (
    <span class={value !== null && value <= -0.005 ? "negative" : undefined}>{money(value)}</span>
  );
}

export function Figures({ entries }: { entries: [string, ComponentChildren][] }): JSX.Element {
  return (
    <dl class="figures">
      {entries.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Badges({ update }: { update: LimitUpdate }): JSX.Element {
  const tone = toneOf(update);
  return (
    <>
      {tone !== "calm" && (
        <span class={`badge ${tone}`}>
          {tone === "call" ? "margin call" : `over ${update.warning}%`}
        </span>
      )}
      {update.trading !== "open" && <span class="badge">{words(update.trading)}</span>}
    </>
  );
}

interface TableProps {
  head: string[];
  text: number; // This many of the first columns hold text, and the rest hold numbers.
  rows: ComponentChildren[][];
  foot?: ComponentChildren[];
  empty?: string;
}

export function Table({ head, text, rows, foot, empty }: TableProps): JSX.Element {
  if (rows.length === 0) return <p class="quiet">{empty ?? "None."}</p>;
  const align = (column: number): string | undefined => (column < text ? undefined : "number");
  const line = (cells: ComponentChildren[]): JSX.Element => (
    <tr>
      {cells.map((cell, column) => (
        <td class={align(column)}>{cell}</td>
      ))}
    </tr>
  );
  return (
    <div class="scrolls" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {head.map((name, column) => (
              <th scope="col" class={align(column)}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{rows.slice(0, MOST_ROWS).map(line)}</tbody>
        {foot && <tfoot>{line(foot)}</tfoot>}
      </table>
      {rows.length > MOST_ROWS && <p class="quiet">And {rows.length - MOST_ROWS} more.</p>}
    </div>
  );
}

export function Field(props: {
  label: string;
  value: string;
  hint?: string;
  set: (value: string) => void;
}): JSX.Element {
  return (
    <label>
      {props.label}
      <input
        value={props.value}
        placeholder={props.hint}
        spellcheck={false}
        onInput={(event) => props.set(event.currentTarget.value)}
      />
    </label>
  );
}

export function Choice(props: {
  label: string;
  value: string;
  among: string[];
  set: (value: string) => void;
}): JSX.Element {
  return (
    <label>
      {props.label}
      <select value={props.value} onInput={(event) => props.set(event.currentTarget.value)}>
        {props.among.map((choice) => (
          <option value={choice}>{words(choice)}</option>
        ))}
      </select>
    </label>
  );
}
