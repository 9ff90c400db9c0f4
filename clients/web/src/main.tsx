// This folder is the monitor's page, which the server embeds. This file signs in and picks a view.
// Each view reads the server through server.ts: live.ts streams the limits, and asking.ts polls for
// the rest. answers.ts has the types of what comes back.

import { render, type JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import "uplot/dist/uPlot.min.css";
import type { Session } from "./answers";
import { CodeView } from "./code/code_view";
import { CodesView } from "./codes_view";
import { time } from "./format";
import { useLive } from "./live";
import { MarketView } from "./market_view";
import { Problem } from "./parts";
import { get, hasToken, messageOf, needsSignIn, setToken } from "./server";
import { StressView } from "./stress_view";
import "./page.css";
import "./views.css";

const VIEWS: [string, string][] = [
  ["#/", "Codes"],
  ["#/stress", "Stress"],
  ["#/market", "Market"],
];

function usePlace(): string {
  const [place, setPlace] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setPlace(location.hash);
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return place;
}

function codeIn(place: string): string | null {
  if (!place.startsWith("#/code/")) return null;
  const name = place.slice("#/code/".length);
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

function Monitor({ session, recheck }: { session: Session; recheck: () => void }): JSX.Element {
  const live = useLive(recheck);
  const place = usePlace();
  const code = codeIn(place);
  const view = code === null ? (VIEWS.find(([link]) => link === place)?.[1] ?? "Codes") : null;
  const calls = [...live.limits.values()].filter((update) => update.margin_call).length;
  const main = useRef<HTMLElement>(null);
  useEffect(() => main.current?.focus({ preventScroll: true }), [place]);
  useEffect(() => {
    const mark = live.lost ? "(no connection) " : calls > 0 ? `(${calls}) ` : "";
    document.title = `${mark}${code ?? view} – Plimsoll`;
  }, [code, view, calls, live.lost]);
  const signOut = (): void => {
    setToken("");
    recheck();
  };
  return (
    <>
      <header>
        <strong>Plimsoll</strong>
        <nav>
          {VIEWS.map(([link, name]) => (
            <a href={link} aria-current={name === view ? "page" : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <span>Amounts in {session.base_currency}</span>
        {session.asks_for_tokens && (
          <span>
            {session.name}, {session.role} <button onClick={signOut}>Sign out</button>
          </span>
        )}
      </header>
      {live.lost && (
        <p class="lost" role="alert">
          The connection is lost. {live.lost}{" "}
          {live.heard && `These figures are from ${time(live.heard)}.`} Trying again…
        </p>
      )}
      <main ref={main} tabIndex={-1} class={live.lost ? "stale" : undefined}>
        {code !== null && <CodeView key={code} code={code} live={live} />}
        {view === "Codes" && <CodesView live={live} />}
        {view === "Stress" && <StressView />}
        {view === "Market" && (
          <MarketView oversees={["operator", "monitor"].includes(session.role)} />
        )}
      </main>
    </>
  );
}

function SignIn({ error, recheck }: { error: string | null; recheck: () => void }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => field.current?.focus(), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    setToken(field.current?.value.trim() ?? "");
    recheck();
  };
  return (
    <main>
      <form class="panel sign-in" onSubmit={submit}>
        <h1>Plimsoll</h1>
        <label>
          Token
          <input
            ref={field}
            type="password"
            autocomplete="off"
            required
            pattern="\s*[!-~]+\s*"
            title="One word, as plimsoll token create prints it"
          />
        </label>
        <button type="submit">Sign in</button>
        <Problem error={error} />
      </form>
    </main>
  );
}

function App(): JSX.Element | null {
  const [state, setState] = useState<{
    session?: Session;
    error?: unknown;
    sentToken?: boolean;
    turn: number;
  }>();
  const recheck = (): void => {
    const turn = performance.now();
    get<Session>("session").then(
      (session) => setState({ session, turn }),
      (error: unknown) => {
        setState({ error, sentToken: hasToken(), turn });
        if (needsSignIn(error)) setToken("");
        else setTimeout(recheck, 2000);
      },
    );
  };
  useEffect(recheck, []);
  if (!state) return null;
  if (state.session) return <Monitor key={state.turn} session={state.session} recheck={recheck} />;
  if (needsSignIn(state.error))
    return <SignIn error={state.sentToken ? messageOf(state.error) : null} recheck={recheck} />;
  return <Problem error={`${messageOf(state.error)} Trying again…`} />;
}

const root = document.getElementById("app");
if (root) render(<App />, root);
