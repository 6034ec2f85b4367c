// The playground as it is built for a static host, used in headless Chromium from a sub-path.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync } from "fflate";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { difference } from "../playground/src/worker/difference.js";
import { launchBrowser, serve, skipsBrowser } from "./support/browser.js";
import { node, ROOT, scratch } from "./support/command.js";

const PATIENCE = { timeout: 90_000, interval: 25 };

describe("the difference between two stages", () => {
  const changes = (before, after) =>
    difference(...[before, after].map((lines) => lines.map((text) => ({ text }))))
      .filter(({ change }) => change)
      .map(({ change, text }) => `${change} ${text}`);

  test("ignores values that are only renumbered", () => {
    const before = ["%1: i32 = abs(%n)", "%2: i32 = neg(%n)", "return %2"];
    expect(changes(before, ["%1: i32 = neg(%n)", "return %1"])).toEqual(["removed %1: i32 = abs(%n)"]);
  });

  test("shows an operand that is another value under the same number", () => {
    const before = ["%1: i32 = abs(%n)", "%2: i32 = neg(%n)", "return %2"];
    const after = ["%1: i32 = not(%n)", "%2: i32 = abs(%n)", "%3: i32 = neg(%n)", "return %2"];
    expect(changes(before, after)).toEqual(["added %1: i32 = not(%n)", "removed return %2", "added return %2"]);
  });
});

describe.skipIf(skipsBrowser)("the playground", () => {
  let [site, address] = ["", ""];
  let [browser, page, server]: [Browser, Page, Awaited<ReturnType<typeof serve>>] = [];
  const mishaps = [];

  beforeAll(async () => {
    site = mkdtempSync(join(tmpdir(), "alpc-"));
    const build = ["node_modules/vite/bin/vite.js", "build", "playground", "--outDir", join(site, "some/path")];
    execFileSync(process.execPath, build, {
      cwd: ROOT,
      env: { ...process.env, NODE_ENV: "production" },
      stdio: "pipe",
    });
    [browser, server] = await Promise.all([launchBrowser(), serve(site, { isolated: true })]);
    address = `${server.url}some/path/`;
    const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
    context.setDefaultTimeout(PATIENCE.timeout);
    context.on("weberror", (error) => mishaps.push(error.error()));
    context.on("request", (request) => request.url().includes(server.url) || mishaps.push(request.url()));
    page = await context.newPage();
    await page.goto(address);
  });
  afterEach(() => expect(mishaps.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    server?.close();
    rmSync(site, { recursive: true, force: true });
  });

  const texts = (selector, on = page) => on.locator(selector).allTextContents();
  const sees = (selector, wanted, on = page) =>
    vi.waitFor(async () => expect(await texts(selector, on)).toEqual(wanted), PATIENCE);
  const sourceOf = (on) =>
    on.$$eval("#editor .cm-line", (lines) =>
      lines.map((line) => {
        const copy = line.cloneNode(true);
        for (const badge of copy.querySelectorAll(".badge")) badge.remove();
        return copy.textContent;
      }),
    );

  async function finish() {
    await page.waitForSelector("#stop:disabled");
    expect(await texts("#results .error")).toEqual([]);
    expect(await page.textContent("#status")).toMatch(/^Ran in .*s on \d+ threads?$/);
  }

  async function open(example) {
    await page.selectOption("#example", example);
    await finish();
    await page.waitForSelector("#inputs h2");
    await page.click("#layout-tab");
  }

  async function write(source) {
    await page.focus("#editor .cm-content");
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.insertText(source);
  }

  async function run() {
    await page.keyboard.press("Control+Enter");
    await finish();
  }

  test("runs an example on its own inputs, on typed ones and on a dropped file", async () => {
    await open("moments");
    // A million samples of mean 3 and variance 4.
    const [mean, power] = (await texts("#results dd")).map(Number);
    expect([mean, power]).toEqual([expect.closeTo(3, 1), expect.closeTo(13, 1)]);
    await page.fill("#input-x", "[1, 2, 3, 6]");
    await run();
    await sees("#results dd", ["3", "12.5", "1", "6"]);

    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(["0,1\n1,-2\n,\n3,4\n"], "two.csv"));
      return transfer;
    });
    await page.dispatchEvent("#editor .cm-content", "drop", { dataTransfer });
    await sees(".fault", [expect.stringContaining("shape [3, 2]")]);
    await page.fill("#input-x", "1");
    await sees(".remark", [expect.stringMatching(/row 1 is taken as the header.*row 3 is empty/)]);
    await run();
    await sees("#results dd", ["1", "10", "-2", "4"]);
  });

  test("a new layout changes the kinds, the owners and the traffic", async () => {
    await open("heat");
    await sees("#editor .badge", ["NEWS", "NEWS", "NEWS", "NEWS"]);
    // 4 × 4 tiles of 128 × 128 positions have 6 inner borders, each crossed both ways.
    await sees("#crossing", ["1,536 elements"]);
    await page.focus("#distribute-1");
    await page.keyboard.press("End");
    await sees("#editor .badge", ["NEWS", "NEWS", "local", "local"]);
    expect((await sourceOf(page))[1]).toBe("declare layout grid frame(n, m) distribute(block, serial);");
    expect(await page.getAttribute("#editor .badge.kind-local >> nth=0", "title")).toContain("serial");
    expect(await page.evaluate("document.activeElement.id")).toBe("distribute-1");
    await page.fill("#nodes", "2");
    await sees("#crossing", ["256 elements"]);
    await sees(".frame title", ["(0:64, 0:128) is on node 0", "(64:128, 0:128) is on node 1"]);
  });

  test.each([
    ["declare layout L (1 8)", "declare variable L, float x;", "declare layout L (1 8) distribute(serial);"],
    ["declare variable frame(8), float x;", "", "declare variable frame(8), distribute(serial), float x;"],
    ["declare variable xector, float x;", "", "declare variable xector, distribute(serial), float x;"],
  ])("the controls edit `%s`", async (first, second, edited) => {
    await write(`${first}\n${second}\nreturn cshift(x, 0, 1);`);
    await sees("#editor .badge", ["NEWS"]);
    await page.selectOption("#distribute-0", "serial");
    await sees("#editor .badge", ["local"]);
    for (const lines of [[expect.stringContaining("replicated")], [edited]]) {
      await page.click("#replicated");
      await vi.waitFor(async () => expect((await sourceOf(page)).slice(0, 1)).toEqual(lines), PATIENCE);
    }
  });

  test("offers a frame to a program that declares none", async () => {
    await open("mandelbrot");
    await page.click("text=Declare a frame for cr");
    await page.selectOption("#distribute-1", "serial");
    await sees("#layout .pair .note >> nth=0", ["640 × 640 positions on 16 × 1 nodes, in runs of 40 × 640."]);
  });

  test("shows what a pass changed, and a line's source", async () => {
    await open("sight");
    await page.click("#stages-tab");
    await page.click("#stage-fuse-kernels");
    await page.waitForSelector("#stages .added:has-text('kernel {')");
    await page.click("#stages .cm-line:has-text('= coord') >> nth=0");
    await vi.waitFor(async () => expect((await texts(".pointed")).join("")).toBe("coord(height, 0)"), PATIENCE);
    await page.click("#stage-wat");
    await sees("#stages .cm-line >> nth=0", ["(module"]);
  });

  test("downloads a module that runs by itself", async () => {
    await open("radix");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    const main = `import { load } from "./radix.mjs"; console.log((await load()).functions.radix([3, 1, 2]).data.join())`;
    const folder = scratch({ ...unzipSync(readFileSync(await download.path())), "main.mjs": main });
    expect((await node(folder, ["main.mjs"])).all).toBe("1,2,3\n");
  });

  test("underlines an error as it is typed, and Back restores what an example replaced", async () => {
    await write("return 1 + sqr(2);");
    await sees(".cm-lintRange-error", ["sqr"]);
    expect(await page.textContent("#problems")).toContain("1:12: error: unknown name 'sqr'");
    await open("sight");
    await sees(".cm-lintRange-error", []);
    await page.goBack();
    await sees(".cm-lintRange-error", ["sqr"]);
  });

  test("reopens a shared link, whose markup stays text", async () => {
    const markup = "<img src=x onerror=document.title='changed'></script>";
    const source = [`// ↑ ${markup}`, `export function f(integer k) { assert(k < 0, "${markup}"); return k; }`];
    await write(source.join("\n"));
    await page.fill("#input-k", `7 // ${markup}`);
    await page.click("#share");
    await sees("#status", ["The link is copied."]);
    const link = await page.evaluate("navigator.clipboard.readText()");
    const other = await page.context().newPage();
    await other.goto(link);
    expect(await other.inputValue("#input-k")).toBe(`7 // ${markup}`);
    expect(await sourceOf(other)).toEqual(source);
    await other.selectOption("#target", "js");
    await other.click("#run");
    await sees("#results .error", [expect.stringContaining(`error: ${markup}`)], other);
    expect([await other.locator("main img").count(), await other.title()]).toEqual([0, "alpc playground"]);

    await other.goto(link.slice(0, -20));
    await sees("#editor .cm-line >> nth=0", [expect.stringContaining("damaged")], other);
    await other.close();
  });

  const examples = readdirSync(join(ROOT, "examples")).flatMap((file) => /^(.*)\.alp$/.exec(file)?.[1] ?? []);

  test.each(examples)("%s runs without further input", async (example) => {
    await open(example);
    expect(await page.locator("#results :is(canvas, .plot, .values, dd)").count()).toBeGreaterThan(0);
    expect(await texts("#problems pre, .fault")).toEqual([]);
  });

  test("stops an endless loop, with its threads, and then runs another program", async () => {
    const loop = "x := forall (i < 1000000) i; while (x >= 0) x := (x + 1) mod 7; return +/ x;";
    await open("sight");
    await write(loop);
    await page.click("#run");
    // The editor's own worker goes on answering meanwhile.
    await write("return sqr(2);");
    await sees(".cm-lintRange-error", ["sqr"]);
    await sees("#status", ["Running…"]);
    await page.click("#stop");
    await sees("#status", ["Stopped."]);
    await vi.waitFor(() => expect(page.workers()).toHaveLength(1), PATIENCE);
    await write("return 6 * 7;");
    await page.selectOption("#target", "js");
    await run();
    await sees("#results dd", ["42"]);
  });
});
