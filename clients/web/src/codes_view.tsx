import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { LimitUpdate } from "./answers";
import { codeLink, money, time, toneOf } from "./format";
import type { Live } from "./live";
import { Amount, Badges, Figures, Panel } from "./parts";

// Only the rows in sight are drawn, so each has this height.
const ROW_PIXELS = 32;
const SPARE_ROWS = 12;

function tightestFirst(a: LimitUpdate, b: LimitUpdate): number {
  const use = (update: LimitUpdate): number => update.use ?? Number.MAX_VALUE;
  return (
    Number(b.margin_call) - Number(a.margin_call) ||
    use(b) - use(a) ||
    a.limit - b.limit ||
    (a.account < b.account ? -1 : 1)
  );
}

function Row({ update, place }: { update: LimitUpdate; place: number }): JSX.Element {
  return (
    <tr aria-rowindex={place + 2}>
      <td title={update.account}>
        <a href={codeLink(update.code)} data-place={place}>
          {update.account}
        </a>
        {update.account !== update.code && <span class="quiet"> allotment in {update.code}</span>}
      </td>
      <td>
        <Badges update={update} />
      </td>
      <td>
        <div class="use">
          <div class={toneOf(update)} style={{ width: `${Math.min(100, update.use ?? 100)}%` }} />
        </div>
      </td>
      <td class="number">
        {update.use === null ? "no funds" : `${(Math.floor(update.use * 10) / 10).toFixed(1)}%`}
      </td>
      <td class="number">
        <Amount value={update.limit} />
      </td>
      <td class="number">{money(update.funds)}</td>
    </tr>
  );
}

function Alerts({ alerts }: { alerts: LimitUpdate[] }): JSX.Element {
  return (
    <Panel title="Alerts">
      {alerts.length === 0 && <p class="quiet">None since this page was opened.</p>}
      <ol class="alerts" role="log" aria-live="polite">
        {alerts.map((alert) => (
          <li key={alert.time + alert.account}>
            <time>{time(alert.time)}</time> <a href={codeLink(alert.code)}>{alert.account}</a>{" "}
            {(alert.event === "eased" || alert.event === "changed") && (
              <span class="badge calm">eased</span>
            )}
            <Badges update={alert} />
          </li>
        ))}
      </ol>
    </Panel>
  );
}

function List({
  rows,
  focus,
  setFocus,
}: {
  rows: LimitUpdate[];
  focus: number | null;
  setFocus: (place: number | null) => void;
}): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const inSight = Math.ceil(innerHeight / ROW_PIXELS);
  const first = Math.max(
    0,
    Math.min(Math.floor(top / ROW_PIXELS), rows.length - inSight) - SPARE_ROWS,
  );
  const shown = rows.slice(first, first + inSight + 2 * SPARE_ROWS);
  useLayoutEffect(() => {
    if (focus === null || !box.current) return;
    const link = box.current.querySelector<HTMLElement>(`[data-place="${focus}"]`);
    if (link) return link.focus();
    box.current.scrollTop = focus * ROW_PIXELS;
    setTop(box.current.scrollTop);
    // The scroll brings the row into the next drawing, so the focus must wait for that.
    setTimeout(() => box.current?.querySelector<HTMLElement>(`[data-place="${focus}"]`)?.focus());
  }, [focus]);
  const move = (event: KeyboardEvent): void => {
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: SPARE_ROWS,
      PageUp: -SPARE_ROWS,
      Home: -rows.length,
      End: rows.length,
    };
    const step = steps[event.key];
    if (step === undefined) return;
    event.preventDefault();
    setFocus(Math.max(0, Math.min(rows.length - 1, (focus ?? 0) + step)));
  };
  const gap = (count: number): JSX.Element => (
    <tr aria-hidden style={{ height: count * ROW_PIXELS }} />
  );
  return (
    <div
      class="codes"
      ref={box}
      onScroll={(event) => setTop(event.currentTarget.scrollTop)}
      onKeyDown={move}
      onFocusIn={(event) => setFocus(Number((event.target as HTMLElement).dataset.place ?? 0))}
      onFocusOut={() =>
        setTimeout(() => box.current?.contains(document.activeElement) || setFocus(null), 50)
      }
    >
      <table aria-label="Codes, the tightest first" aria-rowcount={rows.length + 1}>
        <thead>
          <tr>
            <th scope="col">Account</th>
            <th scope="col">State</th>
            <th scope="col" colSpan={2}>
              Use
            </th>
            <th scope="col" class="number">
              Limit
            </th>
            <th scope="col" class="number">
              Funds
            </th>
          </tr>
        </thead>
        <tbody>
          {gap(first)}
          {shown.map((update, i) => (
            <Row key={update.account} update={update} place={first + i} />
          ))}
          {gap(rows.length - first - shown.length)}
        </tbody>
      </table>
    </div>
  );
}

export function CodesView({ live }: { live: Live }): JSX.Element {
  const [search, setSearch] = useState("");
  const [focus, setFocus] = useState<number | null>(null);
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const jump = (event: KeyboardEvent): void => {
      if (event.key !== "/" || event.target === field.current) return;
      event.preventDefault();
      field.current?.focus();
    };
    addEventListener("keydown", jump);
    return () => removeEventListener("keydown", jump);
  }, []);

  const all = [...live.limits.values()];
  const wanted = search.trim().toLowerCase();
  const matches = (update: LimitUpdate): boolean =>
    [update.account, update.code, update.member].some((name) =>
      name?.toLowerCase().includes(wanted),
    );
  // The rows are not sorted again while one has the keyboard's focus, or it would move away.
  const order = useRef<LimitUpdate[]>([]);
  if (focus === null) order.current = all.filter(matches).sort(tightestFirst);
  const rows = order.current.map((held) => live.limits.get(held.account) ?? held);
  const onKey = (event: KeyboardEvent): void => {
    if (event.key === "Enter" && rows[0]) location.hash = codeLink(rows[0].code);
    if (event.key !== "ArrowDown" || rows.length === 0) return;
    event.preventDefault();
    setFocus(0);
  };
  const count = (counts: (update: LimitUpdate) => boolean): string =>
    money(all.filter(counts).length);
  const nothing = !live.heard ? "Loading…" : wanted ? "No account matches." : "No code is open.";
  return (
    <>
      <div class="heading">
        <h1>All codes</h1>
        <Figures
          entries={[
            ["Codes", count((update) => update.account === update.code)],
            ["Margin calls", count((update) => update.margin_call)],
            ["Warnings", count((update) => toneOf(update) === "warning")],
          ]}
        />
      </div>
      <div class="with-side">
        <section class="panel">
          <div class="search">
            <input
              ref={field}
              type="search"
              aria-label="Search"
              placeholder="Search  ( / )"
              value={search}
              onKeyDown={onKey}
              onInput={(event) => {
                setFocus(null);
                setSearch(event.currentTarget.value);
              }}
            />
            <span class="quiet">
              {focus === null
                ? "The tightest first"
                : "The order is held while you are in the list"}
            </span>
          </div>
          {rows.length > 0 ? (
            <List rows={rows} focus={focus} setFocus={setFocus} />
          ) : (
            <p class="quiet">{nothing}</p>
          )}
        </section>
        <Alerts alerts={live.alerts} />
      </div>
    </>
  );
}
