// What the screen promises: it keeps still, it fits, and it never looks live when it is not.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { CONSOLE, Product, button, clickOn, drawn, misfits, next } from "./harness.js";

let product;

before(async () => (product = await Product.training()));
after(() => product.finish());

test("a double click reports the arrival and gives no consent", async () => {
  const line = await product.trainUnderWay();
  const page = await product.open("dispecer", CONSOLE);
  const arrival = next(page, "7107", "Příjezd");
  await arrival.hover();
  await page.mouse.down();
  await page.mouse.up();
  await next(page, "7107", "Souhlas").waitFor();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await line.command("add_note", { text: "po dvojkliku" });
  await page.getByText("po dvojkliku").waitFor();
  assert.equal((await line.state()).trains[0].consent, null);
});

test("the reliéf and its menus work by keyboard alone", async () => {
  const line = await product.exercise("marianske-lazne");
  const page = await product.open("dispecer", CONSOLE);
  await page.keyboard.press("F6");
  const focused = () => page.evaluate(() => document.activeElement.dataset.subject);
  for (let presses = 0; (await focused()) !== "crossing.18850"; presses++) {
    assert.ok(presses < 60);
    await page.keyboard.press("ArrowRight");
  }
  await page.keyboard.press("Enter");
  await page.locator("#dialog .item:focus").waitFor();
  await page.keyboard.press("Enter");
  await drawn(page, "crossing.18850", "by-hand").waitFor();
  assert.equal((await line.state()).elements["crossing.18850"].closed_by_hand, true);
  await page.keyboard.press("F1");
  await page.getByText("obsazeno podle hlášení").waitFor();
  await page.keyboard.press("F2");
  await drawn(page, "crossing.1023").waitFor();
});

test("an update closes no menu, moves no focus and wipes no field", async () => {
  const line = await product.trainUnderWay();
  const page = await product.open("dispecer", CONSOLE);
  await page.keyboard.type("7107 v");
  await clickOn(page, "section.Tkv-Bre");
  await button(page, "Varovný štítek").click();
  await page.locator("#dialog [name=text]:focus").waitFor();
  await page.keyboard.type("Strom u");
  await line.command("report_arrival", { train: "7107", at: "Tkv" });
  await drawn(page, "section.Tkv-Bre", "free").waitFor({ state: "attached" });
  await page.keyboard.type(" trati");
  assert.equal(await page.locator("#dialog [name=text]").inputValue(), "Strom u trati");
  assert.equal(await page.locator("#command-line input").inputValue(), "7107 v");
});

test("every line fits the window with no text over another", async () => {
  const places = { "marianske-lazne": ["ML", "Klad", "Tep", "Pou", "KJ"], nejdek: ["Nej", "NH", "Pot"], strakonice: ["SV", "Vy", "BC"], trebivlice: ["Tb", "Le"] };
  for (const [id, occupied] of Object.entries(places)) {
    const line = await product.exercise(id);
    for (const [index, at] of occupied.entries()) await line.command("add_train", { train: `8700${index}`, at });
    const { elements } = await line.state();
    for (const [element, state] of Object.entries(elements)) {
      if (element.startsWith("section.")) await line.command("place_label", { element, text: "Velmi dlouhý text štítku, který se sem nevejde" });
      if (state.position) await line.instruct({ type: "set_fault", element, fault: "failed" });
    }
    for (const [width, height] of [[1920, 1080], [1366, 768]]) {
      const page = await product.open("dispecer", `/lines/${id}`, { width, height });
      assert.deepEqual(await misfits(page), [], `${id} at ${width}`);
      await page.context().close();
    }
  }
});

test("a screen with no heartbeat turns stale, takes no command, and catches up by itself", async () => {
  const line = await product.trainUnderWay();
  const page = await product.open("dispecer", CONSOLE);
  const railColour = () => drawn(page, "section.ML-Vlk").locator(".rail").evaluate((rail) => getComputedStyle(rail).stroke);
  const liveColour = await railColour();

  product.process.kill("SIGSTOP");
  await page.getByText("SPOJENÍ SE SERVEREM PŘERUŠENO").waitFor();
  assert.equal(await railColour(), "rgb(255, 77, 255)");
  await next(page, "7107", "Příjezd").click();
  product.process.kill("SIGCONT");
  await page.locator(".stale-banner").waitFor({ state: "hidden" });
  assert.equal((await line.state()).trains[0].under_way, true);

  await product.kill("SIGKILL");
  await page.locator(".stale-banner").waitFor();
  await product.run();
  await line.command("report_arrival", { train: "7107", at: "Tkv" });
  await drawn(page, "track.Tkv.1", "occupied").waitFor({ state: "attached" });
  assert.equal(await railColour(), liveColour);
});

test("the console says when the database is down", async () => {
  await product.exercise("marianske-lazne");
  const page = await product.open("dispecer", CONSOLE);
  const banner = page.getByText("DATABÁZE NENÍ DOSTUPNÁ");
  await product.whileDatabaseHangs(() => banner.waitFor());
  await banner.waitFor({ state: "hidden" });
});

// Last, since it leaves the server dead.
test("with the server gone, the console still prints all that is open", async () => {
  const line = await product.exercise("marianske-lazne");
  const page = await product.open("dispecer", CONSOLE);
  await line.command("add_train", { train: "7100", at: "Tep" });
  await line.command("grant_consent", { train: "7100", to: "Pou" });
  const { head } = await product.call("dispecer", `${CONSOLE}/handover`);
  await page.locator("#paper", { hasText: head }).waitFor({ state: "attached" });
  await product.kill("SIGKILL");
  await page.getByRole("button", { name: "Tisk stavu" }).waitFor();
  await page.emulateMedia({ media: "print" });
  assert.match(await page.locator("body").innerText(), /^Přechod na papír.*Vlak 7100 má souhlas.*Teplá – Poutnov: 7100/s);
  assert.equal(await page.locator("section.board").isVisible(), false);
});
