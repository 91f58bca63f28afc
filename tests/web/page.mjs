// The built page in headless Chromium, opened from a file: address, and what a user can do with it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const FILE = process.env.PAGE ?? join(ROOT, "target/web/ponens.html");
/** The terminal's program, which `cargo test` builds. */
export const TERMINAL = process.env.PONENS ?? join(ROOT, "target/debug/ponens");
export const ADDRESS = pathToFileURL(FILE).href;
export const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };

export const require = createRequire(join(ROOT, "src/web/package.json"));

export function launch() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return require("playwright-core").chromium.launch({ executablePath, args });
}

export class Tab {
  constructor(page) {
    this.page = page;
    this.box = page.getByRole("textbox", { name: "Command" });
    this.log = page.getByRole("log");
    this.derivation = page.getByRole("region", { name: "Derivation" });
    this.editor = page.getByRole("textbox", { name: "Knowledge base" });
  }

  static async open(context, address = ADDRESS) {
    const tab = new Tab(await context.newPage());
    await tab.page.goto(address);
    await tab.idle();
    return tab;
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: typeof name === "string" });
  }

  /** Waits until the page wants a command, a reply or a key, and gives which. */
  async idle() {
    const wanted = () => document.body.dataset.waiting !== "nothing" && document.body.dataset.waiting;
    return (await this.page.waitForFunction(wanted)).jsonValue();
  }

  async reload() {
    await this.page.reload();
    await this.idle();
  }

  async type(line) {
    await this.box.fill(line);
    await this.box.press("Enter");
  }

  /** The text that `act` adds to the transcript. */
  async shown(act) {
    await this.log.evaluate((log) => {
      for (const entry of log.querySelectorAll(".entry > *")) entry.dataset.seen = "";
    });
    await act();
    await this.idle();
    const lines = (blocks) =>
      blocks.map((block) => (block.querySelector("details .text") ?? block).textContent.trimEnd()).join("\n");
    return this.log.locator(".entry > :not([data-seen])").evaluateAll(lines);
  }

  enter(line) {
    return this.shown(() => this.type(line));
  }

  click(name) {
    return this.shown(() => this.button(name).last().click());
  }

  async write(text) {
    await this.editor.click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  editorText() {
    return this.page.locator(".cm-line").evaluateAll((lines) => lines.map((line) => line.textContent).join("\n"));
  }

  /** What `In force` lists, once it is as `expected`: a source's name, with or without its remark. */
  async assertInForce(expected, message) {
    const items = this.page.getByRole("region", { name: "In force" }).locator(".source button:first-child");
    const read = async () => {
      const texts = await items.allTextContents();
      return texts.map((text) => (expected.includes(text) ? text : text.split(" ")[0])).sort();
    };
    const wanted = expected.toSorted();
    for (let tries = 0; tries < 200 && `${await read()}` !== `${wanted}`; tries++) await this.page.waitForTimeout(50);
    assert.deepEqual(await read(), wanted, message);
  }

  /** Whether the pointer would meet it, so that it is neither covered nor scrolled out of sight. */
  isInSight(locator) {
    return locator.evaluate((target) => {
      const { x, y, height } = target.getClientRects()[0];
      return target.contains(document.elementFromPoint(x + 3, y + height / 2));
    });
  }

  fileNames() {
    return this.page.getByRole("combobox", { name: "File" }).locator("option").allTextContents();
  }

  /** Opens files as though from the user's computer, and waits until the editor shows `shown`. */
  async openFiles(files, shown = Object.keys(files)[0]) {
    await this.give("Open", files);
    await this.showing(shown);
  }

  async choose(name) {
    await this.page.getByRole("combobox", { name: "File" }).selectOption(name);
    await this.showing(name);
  }

  showing(name) {
    return this.page.waitForFunction((name) => document.getElementById("editor").dataset.file === name, name);
  }

  /** Gives files to the button that asks for them. */
  async give(name, files) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.button(name).click()]);
    const named = ([name, contents]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(contents) });
    await chooser.setFiles(Object.entries(files).map(named));
  }

  /** A copy of the page, with the files that it ticks. */
  async savedCopy(title) {
    await this.button("Save a copy").click();
    await this.page.getByLabel("Title").fill(title);
    return this.downloaded(() => this.button("Save").click());
  }

  /** What axe finds wrong with the page as it is. */
  async violations() {
    await this.page.evaluate(require("axe-core").source);
    const { violations } = await this.page.evaluate(() => window.axe.run());
    return violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html.slice(0, 120))}`);
  }

  /** The box for an answer in a form. */
  answer(name) {
    return this.page.getByRole("textbox", { name: `Question ${name}`, exact: true });
  }

  /** The whole of a question in a form, once its answer has been looked at. */
  question(name) {
    return this.page.locator(".question[aria-busy=false]", { has: this.answer(name) });
  }

  /** The file that `act` downloads. */
  async downloaded(act) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    const path = join(folder, download.suggestedFilename());
    await download.saveAs(path);
    const bytes = readFileSync(path);
    return { name: download.suggestedFilename(), bytes, text: bytes.toString(), address: pathToFileURL(path).href };
  }
}

let browser;
let folder;

/** Gives the tests of a file one browser. */
export function withBrowser() {
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), "ponens-page-"));
    browser = await launch();
  });
  after(async () => {
    await browser.close();
    rmSync(folder, { recursive: true });
  });
}

/** A test in a new profile. It fails too if the page throws, opens an alert, or asks for anything from a network. */
export function pageTest(name, body, options = {}) {
  test(name, async () => {
    const { prepare, ...rest } = options;
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...rest });
    context.setDefaultTimeout(Number(process.env.PATIENCE ?? 60_000));
    const faults = [];
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("dialog", (dialog) => dialog.dismiss().then(() => faults.push(`an alert: ${dialog.message()}`)));
    // The last two are of the browser's own viewer for a PDF.
    const isLocal = (url) => /^(file|blob|data|chrome|chrome-extension):/.test(url);
    context.on("request", (request) => isLocal(request.url()) || faults.push(request.url()));
    try {
      if (prepare) await context.addInitScript(prepare);
      await body(await Tab.open(context), context);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}
