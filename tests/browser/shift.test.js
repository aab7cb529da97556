// A dispatcher's shift by clicks, watched from a supervisor's browser.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { CONSOLE, Product, button, clickOn, closed, drawn, next, submit } from "./harness.js";

let product;

before(async () => (product = await Product.training()));
after(() => product.finish());

test("a meet at Teplá, a closed crossing and a label all reach the supervisor", async () => {
  const [page, watcher] = [await product.open("dispecer", CONSOLE), await product.open("dohled", CONSOLE)];
  const wait = (advance_s) => product.call("admin", "/training/clock", { advance_s });
  await page.getByRole("button", { name: "Převzít službu" }).click();
  await watcher.getByText("Ve službě: dispecer").waitFor();

  const trains = [
    { train: "7100", from: "Klad", section: "section.Klad-Tep", track: "track.Tep.3", phrase: "Ano, 7100 může z Kladrub do Teplé. Vjezd v Teplé na kolej 3." },
    { train: "7215", from: "Pou", section: "section.Tep-Pou", track: "track.Tep.1", phrase: "Ano, 7215 může z Poutnova do Teplé. Vjezd v Teplé na kolej 1." },
  ];
  for (const { train, from, section, track, phrase } of trains) {
    await clickOn(page, `place.${from}`);
    await button(page, "Nový vlak").click();
    await submit(page, { train });
    await drawn(watcher, train, "occupied").waitFor();

    await next(page, train, "→ Teplá").click();
    await page.locator("#dialog [data-code=no_keys]").waitFor();
    await button(page, "Potvrdit").click();
    await page.getByText(phrase).waitFor();
    await drawn(watcher, section, "consent").waitFor({ state: "attached" });
    await drawn(watcher, track, "consent").waitFor({ state: "attached" });
    await page.getByRole("button", { name: "Opakováno správně" }).click();
    await watcher.getByText(`${train} správně zopakoval souhlas`).waitFor();
    await next(page, train, "Odjezd").click();
    await drawn(watcher, section, "occupied").waitFor({ state: "attached" });
  }

  await wait(540);
  await next(page, "7100", "Příjezd").click();
  await drawn(watcher, "track.Tep.3", "occupied").waitFor({ state: "attached" });
  await page.locator("#train-7100").getByText("drží vlak 7215").waitFor();
  await next(page, "7215", "Příjezd").click();
  await drawn(watcher, "section.Tep-Pou", "free").waitFor({ state: "attached" });
  await watcher.locator("#graph-actual .train-number", { hasText: "7215" }).waitFor();

  await clickOn(page, "crossing.18850");
  await button(page, /^UZ /).click();
  await drawn(watcher, "crossing.18850", "warning.by-hand").waitFor();
  await wait(30);
  await drawn(watcher, "crossing.18850", "closed").waitFor();

  await clickOn(page, "section.Tep-Pou");
  await button(page, "Varovný štítek").click();
  await submit(page, { text: "Práce u trati" });
  await drawn(watcher, "section.Tep-Pou").getByText("⚑ Práce u trati", { exact: true }).waitFor();

  await next(page, "7100", "Souhlas").click();
  assert.match(await page.locator("#dialog [data-code=label]").innerText(), /Práce u trati“ \(dispecer, 2\. 3\. 2026 13:09\)/);
  await button(page, "Potvrdit").click();
  await closed(page);
  await next(page, "7215", "Souhlas").click();
  for (const section of ["section.Klad-Tep", "section.Tep-Pou"]) await drawn(watcher, section, "consent").waitFor({ state: "attached" });
  assert.equal(await watcher.locator("button, input, [role=button]").count(), 0);
});

test("a failed crossing alarms, and its Op is proposed, dictated and printed", async () => {
  const line = await product.exercise("marianske-lazne");
  await line.command("add_train", { train: "87001", at: "Tep" });
  await line.command("grant_consent", { train: "87001", to: "Pou" });
  await line.command("report_arrival", { train: "87001", at: "Pou" });
  const page = await product.open("dispecer", CONSOLE);

  await line.instruct({ type: "set_fault", element: "crossing.27692", fault: "failed" });
  await drawn(page, "crossing.27692", "health-failed").waitFor();
  await page.locator(".alarms .new").getByRole("button", { name: "Potvrdit" }).click();
  await page.locator(".alarms li:not(.new)").waitFor();

  await next(page, "87001", "Sepsat Op").click();
  await page.locator("#phrase").getByText("27,692 neúčinkuje").waitFor();
  const printable = await page.locator("#phrase a").getAttribute("href");
  await page.keyboard.press("Enter");
  await next(page, "87001", "Souhlas").click();
  await drawn(page, "section.Pou-Bec", "consent").waitFor({ state: "attached" });

  await page.goto(product.address + printable);
  assert.match(await page.locator(".order-sheet").innerText(), /Op č\.\sA\s1[^]*87001[^]*27,692 neúčinkuje/);
});

test("a risky command needs the typed word", async () => {
  const line = await product.exercise("marianske-lazne");
  await line.command("add_train", { train: "7100", at: "Vlk" });
  await line.command("grant_consent", { train: "7100", to: "Klad" });
  const page = await product.open("dispecer", CONSOLE);
  await page.getByRole("button", { name: "Odvolat souhlas" }).click();
  await page.locator("#dialog [data-code=risky]").waitFor();
  await page.keyboard.press("Enter");
  assert.equal((await line.state()).elements["section.Vlk-Klad"].holder, "7100");
  await page.keyboard.type("asdf");
  await page.keyboard.press("Enter");
  await drawn(page, "section.Vlk-Klad", "free").waitFor({ state: "attached" });
});

test("shunting, a closure with a work vehicle, danger and the handover work from the menus", async () => {
  const line = await product.exercise("nejdek");
  await line.command("add_train", { train: "55001", at: "Per", driver_phone: "000 111" });
  const page = await product.open("dispecer", "/lines/nejdek");

  await clickOn(page, "55001");
  await button(page, "Posun…").click();
  await page.locator("#dialog").getByText("k Hamrům trať stoupá 10 ‰").waitFor();
  await submit(page, { until: "12:00" });
  await page.locator("#dialog").getByText("už minul").waitFor();
  await submit(page, { until: "+15", beyond: "HB" });
  await drawn(page, "section.Per-HB", "shunting").waitFor({ state: "attached" });
  await next(page, "55001", "Konec posunu").click();

  await clickOn(page, "section.NH-Per");
  await button(page, /^VYL /).click();
  await submit(page, { reason: "Sníh" });
  await drawn(page, "section.NH-Per").getByText("✕ Sníh").waitFor();
  await clickOn(page, "55001");
  await button(page, "PMD…").click();
  await submit(page, { toward: "NH", turn_at_m: "30,5", into_closure: true });
  await button(page, "Potvrdit").click();
  await page.getByText("PMD č. 1: 55001 může z Perninku do km 30,500 a zpět").waitFor();

  await page.getByRole("button", { name: "NEBEZPEČÍ" }).click();
  assert.match(await page.locator(".alarms [data-code=danger]").innerText(), /55001 ☎\s000 111/);

  await page.goto(`${product.address}/logout`);
  await page.getByRole("button", { name: "Odevzdat službu a odhlásit se" }).click();
  const relief = await product.open("stridani", "/lines/nejdek");
  await relief.getByRole("button", { name: "Převzít službu" }).click();
  assert.match(await relief.locator("#answer ul").innerText(), /nebezpečí[^]*55001 má souhlas[^]*výluka \(Sníh\)/);
  await button(relief, "Přebírám").click();
  await relief.locator(".duty").getByText("Ve službě: stridani").waitFor();
});

test("every form in a train's menu gets the answer that the rules give", async () => {
  // A train with no keys is queried before it may go, and so is a report of one that had no consent.
  const [TAKEN, QUERIED] = [204, 428];
  const forms = {
    grant_consent: [{ to: "Vlk" }, QUERIED],
    grant_shunting: [{ beyond: "Vlk" }, TAKEN],
    grant_pmd: [{ toward: "Vlk" }, QUERIED],
    report_arrival: [{ at: "Vlk" }, QUERIED],
    report_departure: [{ toward: "Vlk" }, QUERIED],
    report_position: [{ position_m: "3,5" }, QUERIED],
    report_delay: [{ delay_min: "5", reason: "Přípoj" }, TAKEN],
    issue_order: [{ order_form: "pv", text: "Pomalu" }, TAKEN],
    arrange_meet: [{ with: "2", at: "Tep" }, TAKEN],
    record_refusal: [{ reason: "Obsazená kolej" }, TAKEN],
    issue_keys: [{ set: "A" }, TAKEN],
    amend_train: [{ length_m: "50" }, TAKEN],
    renumber_train: [{ number: "3" }, TAKEN],
    end_train: [{}, TAKEN],
  };
  const commandOf = (address) => /\/form\/(\w+)/.exec(address)[1];
  const line = await product.exercise("marianske-lazne");
  await line.command("add_train", { train: "2", at: "Pou" });
  await line.command("add_train", { train: "1", at: "ML" });
  const page = await product.open("dispecer", CONSOLE);
  await clickOn(page, "1");
  const addresses = await page.locator("#dialog [data-menu]").evaluateAll((items) => items.map((item) => item.dataset.menu));
  assert.deepEqual(addresses.map(commandOf), Object.keys(forms));
  for (const address of addresses) {
    const [fields, status] = forms[commandOf(address)];
    await page.reload();
    await clickOn(page, "1");
    await page.locator(`#dialog [data-menu="${address}"]`).click();
    await page.locator("#dialog form").waitFor();
    const [response] = await Promise.all([page.waitForResponse((response) => response.request().method() === "POST"), submit(page, fields)]);
    assert.equal(response.status(), status, address);
    // Some of them are taken, so the train is put back as it was.
    await product.exercise("marianske-lazne");
    await line.command("add_train", { train: "2", at: "Pou" });
    await line.command("add_train", { train: "1", at: "ML" });
  }
});

test("the journal is searched and corrected, and reads in English at one click", async () => {
  const line = await product.exercise("strakonice");
  await line.command("add_note", { text: "Volal traťmistr" });
  const page = await product.open("dispecer", "/lines/strakonice/phone-book");
  await page.getByRole("searchbox").fill("TRATMISTR");
  await page.keyboard.press("Enter");
  await page.waitForURL(/search=/);
  await page.getByRole("button", { name: "Opravit" }).click();
  await submit(page, { text: "Volal mistr údržby" });
  await page.locator("tr.corrected").getByText("Volal mistr údržby").waitFor();
  await page.locator(".language").click();
  await page.getByRole("heading", { name: "Telephone book" }).waitFor();
  assert.match(await page.locator("tr.corrected").innerText(), /Note: Volal traťmistr[^]*Correction of entry/);
});

test("the API's docs page works with no other host", async () => {
  const page = await product.open("dohled", "/overview");
  await page.goto(`${product.address}/api/docs/`);
  await page.getByText("Makes any change to a line.").waitFor();
});

test("a passing train's indications arrive by push, and stay in the crossing's history", async () => {
  const line = await product.exercise("marianske-lazne");
  const page = await product.open("dohled", CONSOLE);
  let navigations = 0;
  page.on("request", () => navigations++);
  await line.instruct({ type: "move_vehicle", vehicle: "a", to_m: 40_100 });
  await line.instruct({ type: "drive_vehicle", vehicle: "a", to_m: 37_700 });
  const crossing = (look) => drawn(page, "crossing.38520", look);
  await line.wait(20);
  await crossing("warning").waitFor();
  await line.wait(30);
  await crossing("closed").waitFor();
  await line.wait(65);
  await crossing("open").locator(".mark", { hasText: "AN" }).waitFor();
  await line.wait(120);
  await crossing("open").locator(".mark", { hasText: "AN" }).waitFor({ state: "detached" });
  assert.equal(navigations, 0);
  await page.goto(`${product.address}${CONSOLE}/crossings`);
  await page.getByRole("link", { name: "38,520" }).click();
  await page.locator("#history td.number").first().waitFor();
});
