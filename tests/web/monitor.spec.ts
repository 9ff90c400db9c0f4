import { expect } from "@playwright/test";
import { rowOf, shown, test } from "./served";

test("a limit moves after an order, and a margin call appears on top", async ({ page, served }) => {
  await served.start();
  await page.goto(served.url);
  const row = rowOf(page, "EXPORTER");
  await expect(row).toContainText(shown(served.run("limit").accounts.EXPORTER.limit));

  const { orders } = served.dollars("orders", "o", "EXPORTER", "sell", 5_000_000);
  await expect(row).toContainText(shown(orders.o.limit_after));
  await expect(row).toContainText("over 75%");

  served.dollars("trades", "t", "EXPORTER", "sell", 20_000_000);
  await expect(row).toContainText("margin call");
  await expect(page.getByRole("row").nth(1)).toContainText("EXPORTER");
  await expect(page.getByRole("log").getByRole("listitem").first()).toContainText(
    "EXPORTER margin call",
  );
  await expect(page).toHaveTitle(/^\(2\) Codes/);
});

test("a code's view shows its cash call", async ({ page, served }) => {
  await served.start();
  const cleared = served.run("clear", "--as-of=2025-07-01", "--set=fx.USD=64.5");
  await page.goto(`${served.url}#/code/EXPORTER`);
  await expect(page.getByText("Cash call in RUB").locator("..")).toContainText(
    shown(cleared.accounts.EXPORTER.cash_calls[0].amount),
  );
  await expect(page.getByRole("row", { name: "cash in RUB" })).toContainText("open");
});

test("a code's view explains its limit, and follows it", async ({ page, served }) => {
  await served.start();
  await page.goto(`${served.url}#/code/DEALER`);
  const panel = (name: string) => page.getByRole("region", { name });
  const why = served.run("explain", "DEALER");
  await expect(panel("Contributions").getByRole("row").last()).toContainText(
    shown(why.limit.limit),
  );
  await expect(panel("From funds").getByRole("row", { name: "Risk, FHS" })).toContainText(
    shown(why.tails[1].measure),
  );
  await expect(panel("Distribution").getByRole("img")).toHaveAccessibleName(
    /10,000 scenarios. The tail holds the worst 100/,
  );
  await page.getByRole("button", { name: "historical" }).click();
  await expect(panel("The tail")).toContainText(why.tails[0].worst[0].name);
  await expect(panel("Futures and options").getByRole("img").first()).toHaveAccessibleName(
    /USD-SEP: the worst is -/,
  );
  await expect(panel("Refusals")).toContainText("insufficient allotment");
  await expect(panel("Listed positions")).toContainText("USD-SEP-P63000");

  const { orders } = served.dollars("orders", "fresh", "DEALER", "buy", 9_000_000);
  await expect(panel("Open orders")).toContainText("fresh");
  await expect(panel("through the day").getByRole("img")).toHaveAccessibleName(
    new RegExp(`from ${shown(orders.fresh.limit_after)} to`),
  );
});

test("a what-if and a largest size are answered, and change nothing", async ({ page, served }) => {
  await served.start();
  const before = served.run("limit");
  await page.goto(`${served.url}#/code/STRETCHED`);
  const form = page.getByRole("region", { name: "What if" });
  await form.getByLabel("currency").fill("GBP");
  await form.getByLabel("end").fill("1M");
  await form.getByLabel("notional").fill("2000000");
  await page.keyboard.press("Enter");
  await expect(form.getByRole("alert")).toContainText("the market has no currency 'GBP'");

  await form.getByLabel("currency").fill("USD");
  await form.getByRole("button", { name: "Largest size" }).click();
  await expect(form.getByRole("status")).toContainText("Even one is refused: trade out order open");
  await form.getByRole("button", { name: "Add a line" }).click();
  await form.getByLabel("kind").last().selectOption("cancel_order");
  await form.getByLabel("id", { exact: true }).fill("close");
  await form.getByRole("button", { name: "What if" }).click();
  await expect(form.getByRole("status")).toContainText(
    "The limit would be 8,000,000, which ends the margin call.",
  );
  expect(served.run("limit")).toEqual(before);
});

test("bonds and conventions are listed, and can be tried", async ({ page, served }) => {
  await served.start();
  served.extendMarket(
    `[bonds]\nfile = "bonds.csv"
[convention.STD]\nproduct = "irs"\ncurrency = "RUB"\nindex = "RUB3M"\nstart_days = 2`,
    {
      "bonds.csv": `instrument,currency,face,coupon,period,maturity,price,haircut,curve
ZERO,RUB,1000,0,1Y,2026-06-30,80,10,RUB`,
    },
  );
  await page.goto(`${served.url}#/market`);
  await expect(page.getByRole("row", { name: "ZERO" })).toContainText(/25\.00%.*720/);
  await expect(page.getByRole("row", { name: "STD" })).toContainText("RUB3M");

  await page.goto(`${served.url}#/code/DEALER`);
  const form = page.getByRole("region", { name: "What if" });
  await form.getByLabel("kind").selectOption("convention");
  await form.getByRole("button", { name: "More terms" }).click();
  const terms = { convention: "STD", notional: "900000000", end: "5Y", rate: "par", spread: "1" };
  for (const [name, value] of Object.entries(terms)) {
    await form.getByRole("textbox", { name, exact: true }).fill(value);
  }
  await form.getByRole("button", { name: "What if" }).click();
  const trade = Object.entries({ ...terms, side: "pay" }).map((term) => term.join("="));
  await expect(form.getByRole("status")).toContainText(
    shown(served.run("what-if", "DEALER", "--trade", trade.join(",")).after.limit),
  );
});

test("the stress and market views", async ({ page, served }) => {
  await served.start();
  await page.goto(`${served.url}#/stress`);
  await page.getByRole("button", { name: "Run" }).click();
  await expect(page.getByRole("region", { name: "Result" })).toContainText(
    shown(served.run("stress", "--shift", "fx=+15%").two_largest),
  );

  await page.getByRole("link", { name: "Market" }).click();
  await expect(page.getByRole("row", { name: "fx.USD" })).toContainText("garch");
  await expect(page.getByRole("region", { name: "Corridors" })).toContainText("forward, 30 days");
  served.run("update", "--set", "fx.USD=70.125");
  await expect(page.getByRole("row", { name: "fx.USD" })).toContainText("70.125");
  await expect(page.getByRole("main")).toContainText("Version2");
});

test("groups, a saved stress, a flagged fill and a closed code", async ({ page, served }) => {
  await served.start();
  served.extendMarket(`[stress."<b>fall_1</b>"]\nlisted = "-20%"`, {});
  served.submit("accounts", "account,member,group", "A,Bank,<b>Holding</b>", "EMPTY,Bank,");
  served.submit(
    "trades",
    "id,account,product,side,instrument,quantity",
    "t,A,listed,buy,USD-SEP,10",
  );
  await page.goto(`${served.url}#/stress`);
  await page.getByRole("button", { name: "<b>fall_1</b>" }).click();
  await expect(page.getByLabel("Factor")).toHaveValue("listed");
  await page.getByRole("button", { name: "Run" }).click();
  // Ten contracts lose a fifth of 65,000 each.
  await expect(page.getByRole("row", { name: "<b>Holding</b>" })).toContainText("A, EMPTY130,000");

  served.python(`fill_order("EXPORTER", "too-large", 1, id="<b>late</b>")`);
  await page.goto(`${served.url}#/code/EXPORTER`);
  await expect(page.getByRole("region", { name: "Flagged fills" })).toContainText(
    "<b>late</b> on order too-largeorder refused",
  );

  await page.getByRole("link", { name: "Codes" }).click();
  await page.getByRole("searchbox").fill("bank");
  await expect(page.getByRole("row")).toHaveCount(3);
  served.python(`close_account("EMPTY", id="end")`);
  await expect(rowOf(page, "EMPTY")).toBeHidden();
});

test("two thousand codes are searched and walked by keyboard alone", async ({ page, served }) => {
  await served.start();
  served.submit(
    "collateral",
    "account,asset,amount",
    ...Array.from({ length: 2000 }, (_, i) => `M${i},RUB,${i + 1}`),
  );
  await page.goto(served.url);
  await expect(page.getByRole("table")).toHaveAttribute("aria-rowcount", "2007");
  expect(await page.getByRole("row").count()).toBeLessThan(80);

  await page.keyboard.press("/");
  await page.keyboard.press("ArrowDown");
  await expect(page.locator(":focus")).toHaveText("STRETCHED");
  await page.keyboard.press("End");
  await expect(page.locator(":focus")).toHaveText("M1999");
  await page.keyboard.press("ArrowUp");
  await expect(page.locator(":focus")).toHaveText("M1998");
  await expect(page.locator(":focus")).toBeInViewport();
  await page.keyboard.press("/");
  await page.keyboard.type("m1234");
  await expect(page.getByRole("row")).toHaveCount(2);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("M1234");
  await expect(page.getByRole("region", { name: "Collateral" })).toContainText("1,235");
});

test("it says when the connection is lost or silent, and catches up", async ({ page, served }) => {
  await served.start();
  served.submit("accounts", "account", "GONE");
  await page.goto(served.url);
  await expect(rowOf(page, "GONE")).toBeVisible();
  served.signal("SIGSTOP");
  await expect(page.getByRole("alert")).toContainText("The connection is lost");
  served.signal("SIGCONT");
  await expect(page.getByRole("alert")).toBeHidden();

  await served.kill();
  await expect(page.getByRole("alert")).toContainText(
    /The connection is lost.* These figures are from \d\d:/,
  );
  await served.start();
  await expect(page.getByRole("alert")).toBeHidden();
  await expect(rowOf(page, "DEALER")).toBeVisible();
  await expect(rowOf(page, "GONE")).toBeHidden();
});
