// Every page that a link leads to, as assistive technology meets it; and lines of unusual shapes.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import axe from "axe-core";
import { Product, button, clickOn, misfits, using } from "./harness.js";

async function violations(page) {
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  assert.ok(passes.length > 5);
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  return serious.map(({ id, nodes }) => `${new URL(page.url()).pathname} ${id}: ${nodes.slice(0, 3).map(({ html }) => html.slice(0, 120))}`);
}

test("axe-core finds no serious violation on any page, menu or form", async () => {
  await using(await Product.training(), async (product) => {
    const line = await product.exercise("marianske-lazne");
    await product.call("admin", "/lines/marianske-lazne/exercises", { exercise: "3-failed-crossing" });
    await line.command("take_duty");
    await line.command("add_train", { train: "7105", at: "Tep" });
    await line.command("grant_consent", { train: "7105", to: "Pou" });
    await line.command("issue_order", { train: "7105", form: "op", items: [{ kind: "text", text: "Pomalu" }] });
    await line.wait(600);
    const [desk, found] = [await product.open("dispecer", "/lines/marianske-lazne"), []];
    await desk.keyboard.press("F1");
    found.push(...(await violations(desk)));
    await desk.keyboard.press("Escape");
    await clickOn(desk, "section.Tkv-Bre");
    found.push(...(await violations(desk)));
    await button(desk, "Varovný štítek").click();
    await desk.locator("#dialog [name=text]").waitFor();
    found.push(...(await violations(desk)));
    await desk.context().close();

    const page = await product.open("admin", "/overview", { width: 1366, height: 768 });
    const paths = new Set(["/overview", "/lines/trebivlice", "/lines/trebivlice/routes"]);
    for (const path of paths) {
      assert.equal((await page.goto(product.address + path)).status(), 200, path);
      found.push(...(await violations(page)));
      const links = await page.locator("a[href]").evaluateAll((all) => all.map((link) => link.pathname));
      links.filter((link) => !/^\/(api|language|lines\/(?!marianske)|accounts\/(?!dohled)|$)/.test(link)).forEach((link) => paths.add(link));
    }
    await page.context().clearCookies();
    await page.goto(`${product.address}/login`);
    found.push(...(await violations(page)));
    assert.ok(paths.size > 22, [...paths].join());
    assert.deepEqual(found, []);
  });
});

function lineFile(id, names, more = "") {
  const place = (name, index) => {
    const at = index * 3000;
    const head = `[[places]]\nid = "P${index}"\nname = "${name}"\nforms = { from = "z", to = "do", at = "v" }\narticle = "1"\nposition_m = ${at}`;
    if (index === 0) return `${head}\nkind = "dispatching"`;
    return `${head}\nkind = "d3"\nboundary = { low_m = ${at - 200}, high_m = ${at + 200} }\nentry_tracks = { up = "1", down = "1" }
      tracks = [{ name = "1", kind = "running", length_m = 200 }, { name = "2", kind = "running", length_m = 200, low_end = "1", high_end = "2" }]
      points = [{ name = "1", normal_track = "1", lock = "simple", key = "I" }, { name = "2", normal_track = "1", lock = "simple", key = "I" }]
      [[crossings]]\nposition_m = ${at - 1500}\nroad = "III"
      pzs = { type = "3SBI", supervision = "desk", article = "1", control_m = [${at - 2000}, ${at - 1000}], commands = ["close", "cancel_close"] }`;
  };
  return [`id = "${id}"\nname = "${names[0]} – ${names.at(-1)}"\nregulation = "-"\nvalid_from = 2026-01-01\ntime_zone = "Europe/Prague"\n${more}`, ...names.map(place)].join("\n");
}

test("the console fits one section, 30 places, long names and km that turn back", async () => {
  const numbered = (count, name) => Array.from({ length: count }, (_, index) => `${name} ${index}`);
  const turning = 'kilometrage = [{ from_m = 0, posted_m = 0, mark = "a" }, { from_m = 6000, posted_m = 20_300, falling = true, mark = "b" }]';
  const shapes = {
    short: [["Dolní", "Horní"]],
    many: [numbered(30, "Lhota")],
    wordy: [numbered(7, "Nová Ves u Nového Města na Moravě zastávka")],
    turning: [numbered(5, "Ves"), turning],
  };
  const folder = mkdtempSync(join(tmpdir(), "dirigent-lines-"));
  for (const [id, shape] of Object.entries(shapes)) writeFileSync(join(folder, `${id}.toml`), lineFile(id, ...shape));
  await using(await Product.training(undefined, "--lines", folder), async (product) => {
    for (const id of Object.keys(shapes)) {
      await (await product.exercise(id)).command("add_train", { train: "87001", at: "P1" });
      for (const [width, height] of [[1920, 1080], [1366, 768]]) {
        const page = await product.open("dispecer", `/lines/${id}`, { width, height });
        assert.deepEqual(await misfits(page), [], `${id} at ${width}`);
        const names = await page.locator(".graph .place").allTextContents();
        assert.equal(new Set(names).size, names.length, id);
        if (id === "turning") await page.locator(".board text", { hasText: "18,800 b" }).waitFor();
        await page.context().close();
      }
    }
  }).finally(() => rmSync(folder, { recursive: true }));
});
