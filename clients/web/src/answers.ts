// These types have only the fields that the page reads. docs/http.md describes the whole answers.

export interface Session {
  name: string;
  role: string;
  asks_for_tokens: boolean;
  base_currency: string;
  warn_at: number[];
}

export interface LimitUpdate {
  account: string;
  code: string;
  event: "changed" | "warning" | "margin_call" | "eased" | "ended";
  limit: number;
  funds: number;
  use: number | null;
  warning: number | null;
  margin_call: boolean;
  trading: string;
  member: string | null;
  time: string;
}

export type SetName = "historical" | "fhs" | "hypothetical";

export interface Limit extends Record<SetName, number | null> {
  limit: number;
  value: number;
  event: number;
  concentration: number;
  listed_margin: number;
  listed_cash: number;
  commodity_margin: number;
  commodity_value: number;
  margin_call: boolean;
  cash_calls: { asset: string; amount: number }[];
}

export interface Move {
  factor: string;
  change: number;
  unit: "%" | "bp";
}

export interface Tail {
  set: SetName | "event";
  group: number;
  scenarios: number;
  measure: number;
  worst: { name: string; rank: number; result: number; weight: number; moves: Move[] }[];
  lowest: number;
  highest: number;
  counts: number[];
}

export type Figure = "value" | "risk" | "event" | "concentration" | "margin" | "total";

export interface Contribution extends Record<Figure, number> {
  kind: string;
  account: string;
  name: string;
}

export interface Group {
  future: string;
  prices: number[];
  volatility_multipliers: number[];
  results: number[];
}

export interface Explanation {
  limit: Limit & { member: string | null; group: string | null };
  binding: SetName | null;
  tails: Tail[];
  contributions: Contribution[];
  groups: Group[];
}

export type Terms = Record<string, string | number>;

export interface Positions {
  collateral: { asset: string; amount: number }[];
  trades: { id: string; deal: Terms; value: number }[];
  orders: { id: string; deal: Terms; open_notional: number; trade_out: boolean }[];
  listed: { account: string; instrument: string; quantity: number; average_price: number }[];
}

export interface Day {
  now: string;
  limits: { time: string; limit: number }[];
  refusals: {
    time: string;
    account: string;
    kind: string;
    id: string;
    reason: string;
    limit_after: number | null;
    terms: Terms;
  }[];
  flagged_fills: {
    time: string;
    account: string;
    id: string;
    order: string;
    flag: string;
    terms: Terms;
  }[];
  calls: {
    account: string;
    number: number;
    asset: string | null;
    amount: number;
    time: string;
    deadline: string;
    overdue: boolean;
    outcome: string;
    ended_at: string | null;
    outstanding: number;
  }[];
}

export interface WhatIf {
  before: Limit;
  after: Limit;
  collateral: { accepted: boolean; reason: string }[];
}

interface Decision {
  reason: string;
  limit_after: number | null;
}

export interface LargestSize {
  size: number;
  decision: Decision | null;
  refusal: Decision | null;
}

export interface Stress {
  codes: {
    account: string;
    value: number;
    loss: number;
    uncovered: number;
    member: string | null;
  }[];
  two_largest: number;
  groups: { name: string; codes: string[]; uncovered: number }[];
  two_largest_groups: number;
  faulty: string[];
  market_version: number;
}

export type Band = [number, number];

export interface Latency {
  way: string;
  step: string;
  counts: number[];
}

export interface House {
  version: string;
  warnings: string[];
  fault: string | null;
  automatic_shifts: string[];
  factors: {
    name: string;
    value: number;
    change: string;
    model: string | null;
    volatility: number | null;
    fallback: string | null;
  }[];
  latency_bounds: number[];
  latencies: Latency[];
}

export interface Market {
  market_version: number;
  as_of: string;
  age_seconds: number;
  commodities: Record<
    string,
    {
      price: number;
      terms: Record<string, { swap: number; corridor: Band }>;
      swaps: Record<string, { corridor_money: Band }>;
    }
  >;
  bonds: Record<
    string,
    {
      currency: string;
      maturity: string;
      price: number;
      yield: number;
      haircut: number;
      value: number;
    }
  >;
  conventions: Record<string, Terms>;
  saved_stresses: { name: string; shifts: Record<string, string> }[];
  proposals: {
    sequence: number;
    commodity: string;
    kind: string;
    side: string;
    days: number;
    size: number;
  }[];
  house: House | null;
}

export interface ClusterServer {
  shard: string;
  address: string;
  role: string | null;
  sequence: number | null;
  lag: number | null;
  fault: string | null;
  cut_off_detail: string | null;
  error: string | null;
}
