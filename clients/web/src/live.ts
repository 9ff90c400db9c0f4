import { useEffect, useState } from "preact/hooks";
import type { LimitUpdate } from "./answers";
import { messageOf, needsSignIn, pause, send } from "./server";

const SILENCE_MS = 4000; // A healthy server sends something every second.
const RETRY_MS = 1000;
const REDRAW_MS = 200;
const ALERTS_KEPT = 100;

// Follows the server's stream of limits, and holds each limit as it was last sent.
export class Live {
  limits = new Map<string, LimitUpdate>();
  alerts: LimitUpdate[] = []; // The newest alert comes first.
  lost: string | null = null; // It says why the stream broke, and is null once data comes again.
  heard: Date | null = null;
  private lastReported = new Map<string, LimitUpdate>();
  private stopped = false;
  private call = new AbortController();

  constructor(
    private readonly changed: () => void,
    private readonly onSignInNeeded: () => void,
  ) {}

  async run(): Promise<void> {
    while (!this.stopped) {
      const error = await this.follow().catch((thrown: unknown) => thrown);
      this.call.abort();
      if (this.stopped) return;
      if (needsSignIn(error)) return this.onSignInNeeded();
      this.lost = messageOf(error);
      this.changed();
      await pause(RETRY_MS);
    }
  }

  stop(): void {
    this.stopped = true;
    this.call.abort();
  }

  // Reads one stream to its end, and returns a message that says why it ended.
  private async follow(): Promise<string> {
    const call = (this.call = new AbortController());
    const expectMore = (): number => setTimeout(() => call.abort(), SILENCE_MS);
    let watchdog = expectMore();
    const response = await send("watch", { signal: call.signal });
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    let first = true;
    for (let rest = ""; ;) {
      const piece = await reader?.read().catch(() => undefined);
      clearTimeout(watchdog);
      if (!piece || piece.done)
        return call.signal.aborted ? "The server has gone silent." : "The server has closed it.";
      watchdog = expectMore();
      const lines = (rest + piece.value).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) {
        const batch: { updates?: LimitUpdate[]; error?: { message: string } } = JSON.parse(line);
        if (!batch.updates) return `The server says: ${batch.error?.message}.`;
        this.take(batch.updates, first);
        first = false;
      }
    }
  }

  private take(updates: LimitUpdate[], first: boolean): void {
    if (first) this.limits = new Map();
    const alerts = updates.filter((update) => {
      const last = this.lastReported.get(update.account);
      this.lastReported.set(update.account, update);
      // A new stream repeats the alerts that stand, and has none for those that ended meanwhile.
      if (last && last.margin_call === update.margin_call && last.warning === update.warning)
        return false;
      if (last && !this.limits.has(update.account)) return true;
      return update.event !== "changed" && update.event !== "ended";
    });
    this.alerts = [...alerts.reverse(), ...this.alerts]
      .sort((a, b) => Date.parse(b.time) - Date.parse(a.time))
      .slice(0, ALERTS_KEPT);
    for (const update of updates) {
      if (update.event !== "ended") this.limits.set(update.account, update);
      else for (const held of [this.limits, this.lastReported]) held.delete(update.account);
    }
    this.lost = null;
    this.heard = new Date();
    if (first || updates.length > 0) this.changed();
  }
}

// Redraws its component as the limits change, a few times a second at most.
export function useLive(onSignInNeeded: () => void): Live {
  const [, setDrawn] = useState(0);
  const [live] = useState(() => {
    let due = false;
    const changed = (): void => {
      if (due) return;
      due = true;
      setTimeout(() => {
        due = false;
        setDrawn((count) => count + 1);
      }, REDRAW_MS);
    };
    return new Live(changed, onSignInNeeded);
  });
  useEffect(() => {
    void live.run();
    return () => live.stop();
  }, [live]);
  return live;
}
