// Accounts, tokens and the audit, as an admin and a dispatcher click through them.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { PASSWORD, Product } from "./harness.js";

let product;
before(async () => (product = await Product.training()));
after(() => product.finish());

const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

test("an admin narrows a dispatcher to one line, and then disables them, which closes their console", async () => {
  const [admin, desk] = [await product.open("admin", "/accounts"), await product.open("stridani", "/lines/nejdek")];
  await desk.getByRole("button", { name: "Převzít službu" }).waitFor();
  await admin.getByRole("link", { name: "stridani" }).click();
  await admin.getByLabel("Jen vybrané tratě").check();
  for (const [line, right] of [["nejdek", "watch"], ["strakonice", ""], ["trebivlice", ""]]) {
    await admin.locator(`[name="line.${line}"]`).selectOption(right);
  }
  await press(admin, "Uložit práva");
  await admin.getByText("Změna je uložena.").waitFor();
  await desk.getByRole("button", { name: "Převzít službu" }).waitFor({ state: "detached" });
  assert.deepEqual((await product.call("stridani", "/lines")).lines.map((line) => line.id), ["marianske-lazne", "nejdek"]);

  await press(admin, "Zablokovat účet");
  await desk.waitForURL(/\/login/);
  await admin.goto(`${product.address}/audit`);
  assert.match(await admin.locator("tbody tr").first().innerText(), /admin\s+127\.0\.0\.1\s+Účet změněn: stridani\s+disabled/);
});

test("a user makes a token that only reads, and ends it", async () => {
  const page = await product.open("dispecer", "/account");
  const form = page.locator("form", { hasText: "Nový token API" });
  for (const password of ["not the password", PASSWORD]) {
    await form.getByLabel("Účel").fill("Tabule <b>");
    await form.getByLabel("Současné heslo").fill(password);
    await press(page, "Vytvořit token");
    await page.locator(password === PASSWORD ? ".done" : ".error").waitFor();
  }
  const headers = { Authorization: `Bearer ${await page.locator(".done code").innerText()}` };
  const status = async (path, body) => (await fetch(`${product.address}/api/v1/lines${path}`, { headers, body, method: body ? "POST" : "GET" })).status;
  assert.deepEqual([await status(""), await status("/nejdek/commands", '{"type": "take_duty"}')], [200, 403]);
  await page.locator("tr", { hasText: "Tabule <b>" }).getByRole("button").click();
  await page.getByText("Přihlášení je ukončeno.").waitFor();
  assert.equal(await status(""), 401);
});
