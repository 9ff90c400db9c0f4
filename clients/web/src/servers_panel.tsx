import type { JSX } from "preact";
import type { ClusterServer } from "./answers";
import { usePolled } from "./asking";
import { words } from "./format";
import { Panel, Table } from "./parts";
import { get } from "./server";

const POLL_MS = 2000;

// Lists a cluster's servers. It draws nothing if the server is not in a cluster.
export function ServersPanel(): JSX.Element | null {
  const { answer, error } = usePolled(() => get<{ servers: ClusterServer[] }>("servers"), POLL_MS);
  if (!answer?.servers.length) return null;
  const rows = answer.servers.map((server) => [
    server.shard,
    server.address,
    <>
      {server.role === "primary" || server.role === "standby" ? (
        server.role
      ) : (
        <span class="badge warning">{server.role ? words(server.role) : "no answer"}</span>
      )}{" "}
      {server.fault ?? server.cut_off_detail}
    </>,
    server.sequence ?? "–",
    server.lag ?? "–",
  ]);
  return (
    <Panel title="Servers" wide>
      {error && <p class="notice">These may be out of date: {error}</p>}
      <Table head={["Shard", "Address", "Role", "Record", "Lag"]} text={3} rows={rows} />
    </Panel>
  );
}
