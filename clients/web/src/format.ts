import type { LimitUpdate, Terms } from "./answers";

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const fine = new Intl.NumberFormat("en", { maximumFractionDigits: 4 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 5 });
const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });
const calendar = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });

// Rounds an amount to whole units, unless it is less than one: a limit just below zero must not
// read as zero.
export function money(amount: number | null): string {
  if (amount === null) return "–";
  if (Math.abs(amount) < 0.005) return "0";
  return Math.abs(amount) < 1 ? amount.toFixed(2) : whole.format(amount);
}

export function signed(amount: number): string {
  return (amount >= 0.005 ? "+" : "") + money(amount);
}

export function number(value: number): string {
  return fine.format(value);
}

export function short(amount: number): string {
  return compact.format(amount + 0);
}

export function time(when: string | Date): string {
  return clock.format(new Date(when));
}

export function dayAndTime(when: string): string {
  return `${calendar.format(new Date(when))} ${time(when)}`;
}

export function age(seconds: number): string {
  if (seconds < 120) return `${Math.floor(seconds)} s`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds / 3600)} h`;
}

export function words(name: string): string {
  return name.replaceAll("_", " ");
}

export function setName(set: string): string {
  return set === "fhs" ? "FHS" : set;
}

export function terms(deal: Terms): string {
  const bare = ["product", "side", "currency", "instrument", "index", "asset", "type"];
  const term = ([name, value]: [string, string | number]): string => {
    const text = typeof value === "number" ? number(value) : value;
    return bare.includes(name) ? text : `${words(name)} ${text}`;
  };
  return Object.entries(deal).map(term).join(" · ");
}

export function codeLink(code: string): string {
  return `#/code/${encodeURIComponent(code)}`;
}

export function toneOf(update: LimitUpdate): "call" | "warning" | "calm" {
  if (update.margin_call) return "call";
  return update.warning === null ? "calm" : "warning";
}
