// Opens each kind of report in headless Chromium. CTMF and CHROMIUM name the two programs.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const examples = fileURLToPath(new URL("../../../../examples", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "ctmf-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const STORM = "lines.csv --undirected --sources plants.csv --commodities loads.csv";
const picture = (page) => page.locator("canvas").evaluate((canvas) => canvas.toDataURL());

/** What the map says when the pointer is on the middle of its canvas. */
async function tipInTheMiddle(page) {
  await page.locator("canvas").hover();
  return page.textContent(".tip");
}

/** Runs `check` on a command's report, which must make no request and log nothing. */
async function withReport(cwd, command, check) {
  const file = join(folder, "report.html");
  execFileSync(process.env.CTMF, [...command.split(" "), "-q", "--format", "html", "-o", file], { cwd });
  const [page, trouble] = [await browser.newPage(), []];
  page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => request.url() !== pathToFileURL(file).href && trouble.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  const before = await picture(page);
  await page.locator("td button").first().press("Enter");
  assert.notEqual(await picture(page), before, "choosing a row changes the map");
  await check(page);
  await page.setViewportSize({ width: 360, height: 700 });
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360), "it fits a phone");
  assert.deepEqual(trouble, []);
  await page.close();
}

test("a solution has its answer first, and tables that sort and filter", () =>
  withReport(join(examples, "storm"), `shortfall ${STORM}`, async (page) => {
    assert.match(await page.textContent("header"), /2 of 6 commodities are short.*mall.*L5/s);
    const table = page.locator("details").first();
    await table.getByRole("button", { name: "asks" }).click();
    assert.equal(await table.locator("td").first().textContent(), "city homes");
    await table.locator("input").fill("hosp");
    assert.equal(await table.locator("tbody tr").count(), 1);
    await page.locator(".bar input").fill("arc L7");
    await page.keyboard.press("Enter");
    assert.match(await page.textContent(".status"), /east → hills/);
  }));

for (const [example, command, charts] of [
  ["storm", `batch shortfall ${STORM} --each-arc-out`, 1],
  ["storm", `worst shortfall ${STORM} --failures 2 --top 3`, 0],
  ["week", `simulate ${STORM} --scale requirement=use.csv --scale source=sun.csv --stores battery.csv`, 3],
]) {
  test(`${command.split(" ")[0]} has its view`, () =>
    withReport(join(examples, example), command, async (page) => assert.equal(await page.locator("svg").count(), charts)));
}

test("an evacuation has a slider", () =>
  withReport(join(examples, "flood"), "evacuate roads.csv --commodities people.csv --terminals exits.csv", async (page) => {
    const before = await picture(page);
    await page.locator("[type=range]").fill("23");
    assert.notEqual(await picture(page), before);
    const search = async () => {
      await page.locator(".bar [type=search]").fill("bridge");
      await page.keyboard.press("Enter");
      return page.textContent(".status");
    };
    assert.match(await search(), /on it now; square → hill: total load \d+, capacity \(a rate\)/);
    await page.locator("canvas").press("Escape");
    const [step, size] = [await picture(page), page.viewportSize()];
    for (const own of [{ ...size, width: 700 }, { ...size, height: 600 }, size]) {
      await page.setViewportSize(own);
      await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
      assert.ok(await page.locator("canvas").evaluate((canvas) => canvas.height === canvas.clientHeight), "it is not stretched");
    }
    assert.equal(await picture(page), step, "the step outlasts a change of size");
  }));

test("tables and legends claim only what holds", async () => {
  writeFileSync(join(folder, "wide.csv"), "from,to,capacity,time\ns,a,1234567,1\ns,b,1,1\nc,s,1,1\n");
  writeFileSync(join(folder, "needs.csv"), "node,demand\na,1234569\nb,3\nc,2\n");
  for (const [command, part, wanted] of [
    ["shortfall", "#tables", /1,234,5691,234,5672/],
    ["worst shortfall --failures 1", ".legend", /loses nothing more/],
    ["batch maximize --each-arc-out", "#tables", /mean flowleast flow/],
    ["simulate --periods 2", "#tables", /arcfromtocapacity(?!flow)/],
    ["evacuate --step 1000", "#tables", /all bynever/],
  ]) {
    await withReport(folder, `${command} wide.csv --source s --commodities needs.csv`, async (page) =>
      assert.match(await page.textContent(part), wanted),
    );
  }
});

test("every arc between two nodes is named, in the direction that it is used", async () => {
  writeFileSync(join(folder, "pair.csv"), "id,from,to,capacity,reverse,time\nidle,b,a,7,,1\nback,b,a,100,5,1\n");
  writeFileSync(join(folder, "one.csv"), "node,demand\na,15\n");
  for (const [command, amounts] of [["shortfall", "flow 5, capacity 5"], ["evacuate", "total load 15, capacity (a rate) 5"]]) {
    await withReport(folder, `${command} pair.csv --terminal b --commodities one.csv`, async (page) => {
      const lines = (await tipInTheMiddle(page)).split("\n");
      assert.deepEqual(lines.slice(0, 3), ["arc back", `a → b: ${amounts}, back 100`, "arc idle"]);
    });
  }
});

test("a full arc is not drawn as a failed one", () =>
  withReport(join(examples, "storm"), `worst maximize ${STORM} --failures 1`, async (page) => {
    const count = (colour) =>
      page.locator("canvas").evaluate((canvas, wanted) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((_, at) => at % 4 === 0 && wanted.every((part, own) => data[at + own] === part)).length;
      }, colour);
    const [failed, full] = [[0xd5, 0x5e, 0], [0xcc, 0x79, 0xa7]];
    await page.getByRole("button", { name: "Show all" }).click();
    const before = await count(failed);
    await page.getByRole("button", { name: "hospital" }).click();
    assert.ok(Math.abs((await count(failed)) - before) < before / 10 && (await count(full)) > before / 2);
  }));

test("a wide table shows all its columns, sorts names by their numbers, and finds what it shows", () => {
  const names = [9, 10, 2].map((number) => `a_rather_long_name_of_a_node_${number}`);
  writeFileSync(join(folder, "star.csv"), `from,to,capacity\n${names.map((name) => `s,${name},1000000000\n`).join("")}`);
  writeFileSync(join(folder, "big.csv"), `node,demand\n${names.map((name, row) => `${name},${row + 4}696000000\n`).join("")}`);
  return withReport(folder, "shortfall star.csv --source s --commodities big.csv", async (page) => {
    const table = page.locator("details").first();
    assert.ok(await table.locator(".scroll").evaluate((own) => own.scrollWidth <= own.clientWidth));
    await table.getByRole("button", { name: "commodity" }).click();
    assert.equal(await table.locator("td").first().textContent(), names[1]);
    await table.locator("input").fill("6,696");
    assert.equal(await table.locator("tbody tr").count(), 1);
  });
});

test("the days of a heat map are those of the labels", async () => {
  writeFileSync(join(folder, "line.csv"), "from,to,capacity\ns,a,5\n");
  writeFileSync(join(folder, "load.csv"), "node,demand\na,1\n");
  const columns = async (minutes) => {
    const moments = Array.from({ length: 144 }, (_, period) => new Date(Date.UTC(2030, 0, 1, 6, minutes * period)).toISOString());
    // As when the clocks go forward.
    moments.splice(40, 2);
    writeFileSync(join(folder, "use.csv"), `time,a\n${moments.map((own) => `${own},${own.includes("T18:00") ? 9 : 1}\n`).join("")}`);
    let places;
    await withReport(folder, "simulate line.csv --source s --commodities load.csv --profile requirement=use.csv", async (page) => {
      places = await page.locator("svg rect").evaluateAll((cells) => cells.map((cell) => [cell.getAttribute("x"), cell.getAttribute("y")]));
    });
    return [0, 1].map((axis) => new Set(places.map((place) => place[axis])).size);
  };
  assert.deepEqual(await columns(30), [3, 1], "three days, each short at the same hour");
  assert.deepEqual(await columns(36 * 60), [0, 0], "periods longer than a day have no such map");
});

test("a curve of one step shows its point", () => {
  writeFileSync(join(folder, "door.csv"), "from,to,capacity,time\na,b,5,0\n");
  writeFileSync(join(folder, "people.csv"), "node,demand\na,2\n");
  return withReport(folder, "evacuate door.csv --terminal b --commodities people.csv", async (page) =>
    assert.ok(await page.locator("svg circle").isVisible()),
  );
});

test("names stay text", async () => {
  const name = "</script><!--<script>{{data}}<img src=x onerror=alert(1)>&lt;'\u0007";
  writeFileSync(join(folder, "<b>.csv"), `id,from,to,capacity,time\n${name},a,${name},1,1\n`);
  writeFileSync(join(folder, "loads.csv"), `name,node,demand\n${name},${name},2\n`);
  for (const command of ["shortfall", "evacuate", "simulate --periods 2", "batch shortfall --each-arc-out", "worst shortfall --failures 1"]) {
    await withReport(folder, `${command} <b>.csv --source a --commodities loads.csv`, async (page) => {
      assert.equal(await page.locator("img, b").count(), 0);
      assert.ok((await page.textContent("#tables")).includes(name.slice(0, -1)));
    });
  }
});
