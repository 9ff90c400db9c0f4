import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf, pause } from "./server";

export interface Asked<Answer> {
  answer?: Answer;
  error?: string;
}

const SHORTEST_PAUSE_MS = 1000;

// Calls `ask` every `everyMs`, or sooner when `news` changes, and returns the latest answer.
// Between calls it pauses at least ten times as long as the answer took, so that a large code does
// not keep the server busy. After an error it returns the old answer with the error.
export function usePolled<Answer>(
  ask: () => Promise<Answer>,
  everyMs: number,
  news?: unknown,
): Asked<Answer> {
  const [asked, setAsked] = useState<Asked<Answer>>({});
  const latest = useRef({ ask, news });
  latest.current = { ask, news };
  useEffect(() => {
    let wanted = true;
    const poll = async (): Promise<void> => {
      while (wanted) {
        const start = performance.now();
        const seen = latest.current.news;
        const outcome = await latest.current.ask().then(
          (answer): Asked<Answer> => ({ answer }),
          (error: unknown): Asked<Answer> => ({ error: messageOf(error) }),
        );
        if (wanted) setAsked((old) => ({ answer: old.answer, ...outcome }));
        await pause(
          Math.max(SHORTEST_PAUSE_MS, outcome.error ? 0 : 10 * (performance.now() - start)),
        );
        const fresh = (): boolean =>
          !outcome.error && seen === latest.current.news && performance.now() - start < everyMs;
        while (wanted && (document.hidden || fresh())) await pause(100);
      }
    };
    void poll();
    return () => {
      wanted = false;
    };
  }, [everyMs]);
  return asked;
}

// Holds the answer to a form's last question. Pass each new request to the function that this
// returns, or call that with nothing to clear the answer when the form changes.
export function useQuestion<Answer>(): [
  Asked<Answer> & { waiting?: boolean },
  (question?: Promise<Answer>) => void,
] {
  const [asked, setAsked] = useState<Asked<Answer> & { waiting?: boolean }>({});
  const last = useRef<Promise<Answer>>();
  const ask = (question?: Promise<Answer>): void => {
    last.current = question;
    setAsked({ waiting: question !== undefined });
    question?.then(
      (answer) => last.current === question && setAsked({ answer }),
      (error: unknown) => last.current === question && setAsked({ error: messageOf(error) }),
    );
  };
  return [asked, ask];
}
