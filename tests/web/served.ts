import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { test as base, expect, type Page } from "@playwright/test";

const root = fileURLToPath(new URL("../../", import.meta.url));
const binary = `${root}build/bin/plimsoll`;
const sample = `${root}config/sample/`;

// A real server on the sample market.
export class Served {
  url = "";
  private address = "";
  private process?: ChildProcess;
  private house = "";

  constructor(private readonly folder: string) {
    mkdirSync(folder, { recursive: true });
  }

  token(...flags: string[]): string {
    return execFileSync(binary, ["token", ...flags, "--tokens", `${this.folder}/tokens.toml`], {
      stdio: "pipe",
    })
      .toString()
      .trim();
  }

  async start(guarded = false): Promise<void> {
    const flags = [
      "--market",
      `${sample}market.toml`,
      "--listen",
      "127.0.0.1:0",
      "--http",
      this.url.split("/")[2] ?? "127.0.0.1:0",
    ];
    if (guarded) {
      this.house = this.token("create", "house", "--role", "operator");
      flags.push("--tokens", `${this.folder}/tokens.toml`);
    }
    const started = spawn(binary, ["serve", ...flags], { stdio: ["ignore", "pipe", "ignore"] });
    this.process = started;
    const lines = createInterface(started.stdout)[Symbol.asyncIterator]();
    this.address = (await lines.next()).value.split(" ").at(-1);
    this.url = (await lines.next()).value.split(" ").at(-1);
    this.run(
      "submit",
      ...["accounts", "collateral", "trades", "orders"].map(
        (name) => `--${name}=${sample}${name}.csv`,
      ),
    );
  }

  signal(name: NodeJS.Signals): void {
    this.process?.kill(name);
  }

  async kill(): Promise<void> {
    if (this.process?.kill("SIGKILL")) await once(this.process, "exit");
  }

  run(...command: string[]) {
    const env = { ...process.env, PLIMSOLL_TOKEN: this.house };
    return JSON.parse(
      execFileSync(binary, [...command, "--server", this.address, "--json"], {
        env,
        stdio: "pipe",
        maxBuffer: 1 << 26,
      }).toString(),
    );
  }

  // Calls a method of the Python client, for what only a gateway can do.
  python(call: string): void {
    const program = `import plimsoll; plimsoll.Client("${this.address}").${call}`;
    execFileSync("/usr/bin/python3", ["-c", program], {
      env: { PYTHONPATH: `${root}build/python` },
    });
  }

  submit(table: string, ...rows: string[]) {
    writeFileSync(`${this.folder}/table.csv`, rows.join("\n"));
    return this.run("submit", `--${table}`, `${this.folder}/table.csv`);
  }

  // Sends the sample's market with more tables, and the files that those name.
  extendMarket(toml: string, files: Record<string, string>): void {
    const market = `folders = ["${sample}"]\n${readFileSync(`${sample}market.toml`)}\n${toml}`;
    for (const [name, text] of Object.entries({ ...files, "market.toml": market })) {
      writeFileSync(`${this.folder}/${name}`, text);
    }
    this.run("update", "--market", `${this.folder}/market.toml`);
  }

  dollars(table: "orders" | "trades", id: string, account: string, side: string, notional: number) {
    return this.submit(
      table,
      "id,account,product,side,currency,notional,end,price",
      `${id},${account},fx_forward,${side},USD,${notional},1M,par`,
    );
  }
}

export function shown(amount: number): string {
  return amount.toLocaleString("en", { maximumFractionDigits: 0 });
}

export function rowOf(page: Page, account: string) {
  return page
    .getByRole("row")
    .filter({ has: page.getByRole("link", { name: account, exact: true }) });
}

// A test fails if the page throws, breaks its security policy or asks another server for anything.
export const test = base.extend<{ served: Served }>({
  served: async ({ page }, use, info) => {
    const served = new Served(info.outputDir);
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
    page.on(
      "console",
      (message) =>
        message.text().includes("Content Security Policy") && faults.push(message.text()),
    );
    page.on(
      "request",
      (request) => request.url().startsWith(served.url) || faults.push(request.url()),
    );
    await use(served);
    await served.kill();
    expect(faults).toEqual([]);
  },
});
