// A newcomer in the demo, a class with its instructor, and an admin with a revision.
import assert from "node:assert/strict";
import { test } from "node:test";
import { DEMO_PASSWORD, Product, button, closed, using, workCalls } from "./harness.js";

test("the demo's guide leads to a first consent by what it highlights", async () => {
  await using(await Product.start("demo"), async (product) => {
    // At 26 minutes past, the one driver who is calling has to wait for another train.
    const { now } = await product.call("admin", "/training/clock", { advance_s: 1 });
    await product.call("admin", "/training/clock", { advance_s: 3600 - ((Math.floor(Date.parse(now) / 1000) - 26 * 60) % 3600) });
    const page = await product.open("dispecer", "/lines/marianske-lazne", { password: DEMO_PASSWORD });
    const step = () => page.locator(".guide p:visible").getAttribute("data-step");
    // Noted by the page, since a step can come and be clicked between two looks from here.
    const seen = new Set();
    await page.exposeFunction("noteStep", (name) => seen.add(name));
    await page.addInitScript(() => {
      const note = () => globalThis.noteStep(document.querySelector(".guide:not([hidden]) [data-step]:not([hidden])")?.dataset.step);
      new MutationObserver(note).observe(document, { subtree: true, attributeFilter: ["hidden"] });
    });
    await page.reload();
    for (let turns = 0; (await step()) !== "done"; turns++) {
      assert.ok(turns < 40, [...seen].join());
      const [graph, guide] = await page.locator(".graph-pane, .guide").evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
      assert.ok(graph.bottom <= guide.top, "the guide covers the graph");
      await page.locator(".guided").click({ timeout: 1000 }).catch(() => {});
      await page.waitForTimeout(500);
    }
    assert.ok(["duty", "accept", "call", "read-back"].every((name) => seen.has(name)), [...seen].join());
    const { events } = await product.call("admin", `/lines/marianske-lazne/events?after=${(await product.call("admin", "/lines/marianske-lazne/state")).seq - 40}`);
    assert.ok(events.some(({ type, by }) => type === "consent_granted" && by === "dispecer"));
    await page.reload();
    await page.locator("[data-connected]").first().waitFor();
    assert.equal(await page.locator(".guide").isVisible(), false);
  });
});

test("an instructor gives a trainee a copy and an exercise, which is worked by clicks and debriefed", async () => {
  await using(await Product.training(), async (product) => {
    const instructor = await product.open("admin", "/training");
    await instructor.locator("[name=trainee]").selectOption("stridani");
    await instructor.getByRole("button", { name: "Vytvořit kopii" }).click();
    await instructor.locator("[name=exercise]").selectOption("1-plain-meet");
    await instructor.getByRole("button", { name: "Spustit cvičení" }).click();

    const page = await product.open("stridani", "/lines/marianske-lazne-copy-1");
    await page.locator(".speed", { hasText: "❚❚" }).waitFor();
    await page.getByRole("button", { name: "Převzít službu" }).click();
    await page.locator(".duty.own").waitFor();
    await workCalls(product, page, 30);
    await page.getByRole("link", { name: "Cvičení" }).click();
    await page.locator(".day-graph .train-number", { hasText: "7102" }).first().waitFor();
    assert.equal(await page.locator(".goals .reached").count(), 2);

    await instructor.getByRole("button", { name: "10×" }).click();
    await instructor.locator("[aria-pressed=true]", { hasText: "10×" }).waitFor();
    await instructor.getByText("2 / 2").waitFor();

    await page.getByRole("link", { name: "Pult", exact: true }).click();
    await page.locator("[data-connected]").first().waitFor();
    await instructor.getByRole("button", { name: "Uzavřít" }).click();
    await instructor.getByText("Zatím nikdo").waitFor();
    await page.locator(".relief").waitFor({ state: "detached" });
  });
});

test("an admin sees what a revision changes before it counts, and open consoles follow it", async () => {
  await using(await Product.training(), async (product) => {
    const [admin, watcher] = [await product.open("admin", "/lines/marianske-lazne/revisions"), await product.open("dohled", "/lines/marianske-lazne")];
    const source = await (await admin.request.get(`${product.address}/api/v1/lines/marianske-lazne/file`)).text();
    const preview = async (text) => {
      await admin.locator("[type=file]").setInputFiles({ name: "trat.toml", mimeType: "text/plain", buffer: Buffer.from(text) });
      await admin.locator("#upload button").click();
    };
    await preview(source.replace("position_m = 0", "position_m = 0,5"));
    await admin.locator("#dialog").getByText("řádek").waitFor();
    await button(admin, /./).click();
    await closed(admin);
    await preview(source.replace('name = "Poutnov"', 'name = "<b>Poutnov 2"'));
    await admin.getByRole("cell", { name: "<b>Poutnov 2", exact: true }).waitFor();
    await admin.locator("[data-import]").click();
    await admin.getByRole("button", { name: /Zrušit tuto změnu/ }).waitFor();
    await product.call("admin", "/training/clock", { advance_s: 24 * 3600 });
    await watcher.locator(".board text.name", { hasText: "<b>Poutnov 2" }).waitFor();
  });
});
