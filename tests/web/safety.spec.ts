import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect } from "@playwright/test";
import { rowOf, test } from "./served";

test("a member is kept to its own codes, until its token is revoked", async ({ page, served }) => {
  await served.start(true);
  const token = served.token("create", "bank", "--role", "member", "--code", "EXPORTER");
  await page.goto(served.url);
  await page.getByLabel("Token").fill("wrong");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("unknown or revoked");
  await page.getByLabel("Token").fill(token);
  await page.keyboard.press("Enter");
  await expect(rowOf(page, "EXPORTER")).toBeVisible();
  await expect(page.getByRole("row")).toHaveCount(2);
  await expect(page.locator("body")).not.toContainText(/DEALER|STRETCHED/);
  expect(await page.context().cookies()).toEqual([]);

  await page.goto(`${served.url}#/code/DEALER`);
  await expect(page.getByRole("alert")).toHaveText("account: 'DEALER' is not open");
  await page.getByRole("link", { name: "Stress" }).click();
  await page.getByRole("button", { name: "Run" }).click();
  await expect(page.getByRole("region", { name: "Result" })).toContainText("0 of 1");
  served.token("revoke", "bank");
  await expect(page.getByLabel("Token")).toBeVisible();
  await expect(page.locator("body")).not.toContainText("EXPORTER");
});

test("a name with markup is shown as text", async ({ page, served }) => {
  await served.start();
  const name = "<img src=x onerror=alert(1)>&amp;#/?%41";
  const id = "<script>alert(2)</script>";
  served.dollars("trades", id, name, "buy", 1000);
  served.dollars("orders", "<b>bold</b>", name, "buy", 1000);
  await page.goto(served.url);
  await rowOf(page, name).getByRole("link").click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText(name);
  await expect(page.getByRole("region", { name: "Trades" })).toContainText(id);
  await expect(page.getByRole("region", { name: "Refusals" })).toContainText("<b>bold</b>");
  await expect(page.locator("#app").locator("img, script, b")).toHaveCount(0);
});

test("another site can neither read the monitor, frame it nor borrow its address", async ({
  context,
  served,
}) => {
  await served.start();
  const other = createServer((_request, response) =>
    response.setHeader("Content-Type", "text/html").end(`<iframe src="${served.url}"></iframe>`),
  );
  await once(other.listen(0, "127.0.0.1"), "listening");
  try {
    const visitor = await context.newPage();
    await visitor.goto(`http://127.0.0.1:${(other.address() as AddressInfo).port}/`);
    const outcomes = await visitor.evaluate(async (url) => {
      const calls = [
        fetch(`${url}api/v1/limits`),
        fetch(`${url}api/v1/stress`, {
          method: "POST",
          mode: "no-cors",
          body: '{"shifts":{"fx":"1%"}}',
        }),
      ];
      return (await Promise.allSettled(calls)).map((call) => call.status);
    }, served.url);
    expect(outcomes).toEqual(["rejected", "rejected"]);
    await expect(visitor.frameLocator("iframe").locator("#app")).toHaveCount(0);

    const rebound = await visitor.goto(
      `${served.url.replace("127.0.0.1", "other.test")}api/v1/limits`,
    );
    expect(rebound?.status()).toBe(403);
  } finally {
    other.close();
  }
});
