import type { JSX } from "preact";
import type { Contribution, Figure, Positions } from "../answers";
import { money, number, terms } from "../format";
import { Amount, Panel, Table } from "../parts";

const FIGURES: Figure[] = ["value", "risk", "event", "concentration", "margin", "total"];

export function Contributions({ contributions }: { contributions: Contribution[] }): JSX.Element {
  const rows = contributions.map((share) => [
    share.kind === "others" ? `${share.name} others` : `${share.kind} ${share.name}`,
    share.account,
    ...FIGURES.map((figure) =>
      figure === "total" ? <Amount value={share.total} /> : money(share[figure]),
    ),
  ]);
  const foot = [
    "All",
    "",
    ...FIGURES.map((figure) => money(contributions.reduce((sum, share) => sum + share[figure], 0))),
  ];
  return (
    <Panel title="Contributions to the limit" wide>
      <Table
        head={[
          "Holding",
          "Account",
          "Value",
          "+ Risk",
          "− Event",
          "− Concentration",
          "− Margin",
          "= Total",
        ]}
        text={2}
        rows={rows}
        foot={foot}
      />
    </Panel>
  );
}

export function Orders({ positions }: { positions: Positions }): JSX.Element {
  const rows = positions.orders.map((order) => [
    <>
      {order.id} {order.trade_out && <span class="badge warning">trade-out</span>}
    </>,
    terms(order.deal),
    number(order.open_notional),
  ]);
  return (
    <Panel title="Open orders" wide>
      <Table head={["Id", "Terms", "Open"]} text={2} rows={rows} />
    </Panel>
  );
}

export function Held({ positions }: { positions: Positions }): JSX.Element {
  const trades = positions.trades.map((trade) => [
    trade.id,
    terms(trade.deal),
    <Amount value={trade.value} />,
  ]);
  const listed = positions.listed.map((net) => [
    net.account,
    net.instrument,
    number(net.quantity),
    number(net.average_price),
  ]);
  return (
    <>
      <Panel title="Trades" wide>
        <Table head={["Id", "Terms", "Value"]} text={2} rows={trades} />
      </Panel>
      <Panel title="Collateral">
        <Table
          head={["Asset", "Amount"]}
          text={1}
          rows={positions.collateral.map((balance) => [balance.asset, number(balance.amount)])}
        />
      </Panel>
      <Panel title="Listed positions">
        <Table
          head={["Account", "Instrument", "Quantity", "Average price"]}
          text={2}
          rows={listed}
        />
      </Panel>
    </>
  );
}
