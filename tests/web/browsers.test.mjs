// The main things that a student does, in Firefox and in WebKit. The other files test the rest, in Chromium.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { BROWSERS, ENTER, start } from "./drivers.mjs";

const FLOWS = {
  async "the first screen has an example that runs at a click"(user) {
    await user.click("ask drains_to(reuss, Water)");
    await user.sees(/Water = north_sea\n.*yes \(3 answers\)/s);
  },

  async "a query is answered from the text as it was last edited"(user) {
    await user.write("wet(lawn) <- rain. rain.");
    await user.type("ask wet(X)");
    await user.sees(/X = lawn/);
    await user.write("wet(road).");
    await user.type("ask wet(Y)");
    await user.sees(/Y = road/);
    assert.doesNotMatch(await user.logText(), /Y = lawn/);
  },

  async "a .pl file runs as Prolog"(user) {
    await user.click("New");
    await user.fill("Name", "cut.pl");
    await user.click("Create");
    await user.until(() => document.getElementById("editor").dataset.file === "cut.pl");
    await user.write("first(X) :- member(X, [a, b]), !.");
    await user.type("?- findall(X, first(X), L).");
    await user.sees(/L = \[a\]/);
  },

  async "the text and a told clause outlast a reload"(user) {
    await user.write("kept(written).");
    await user.type("tell kept(told).");
    await user.type("ask kept(X)");
    await user.sees(/yes \(2 answers\)/);
    await user.reload();
    assert.equal(await user.boxText("Knowledge base"), "kept(written).");
    await user.type("ask kept(Y)");
    await user.sees(/Y = written/);
    await user.sees(/Y = told/);
  },

  async "a click selects an atom, and a click chooses a clause"(user) {
    await user.write("a <- e & f. f <- c. f <- e. c. e.");
    await user.type(":step sld a");
    await user.sees(/γ0: yes ← a/);
    await user.click("a ← e ∧ f");
    await user.sees(/γ1: yes ← e ∧ f/);
    await user.click("[2] f");
    await user.sees(/\[2\] f \(selected\)/);
    await user.click("f ← c");
    await user.sees(/γ2: yes ← e ∧ c/);
  },

  async "Stop ends a search, and the session goes on"(user) {
    await user.type(":set time 1000");
    await user.type("ask write(be), writeln(gun), repeat, fail");
    await user.until(() => document.querySelector("[role=log]").textContent.includes("begun"));
    await user.click("Stop");
    await user.sees(/unknown\s*note: .*interrupt/s);
    await user.type("ask X is 6 * 7");
    await user.sees(/X = 42/);
  },

  async "a search tree is a picture"(user) {
    await user.write("wet <- rain. rain.");
    await user.type(":tree wet");
    const picture = await user.until(() => document.querySelector("[role=log] [role=img]"));
    const { width, height, text } = await user.evaluate((picture) => {
      const { width, height } = picture.getBoundingClientRect();
      return { width, height, text: picture.textContent };
    }, picture);
    assert.ok(width > 50 && height > 50, `${width} by ${height}`);
    assert.match(text, /yes ← rain/);
  },

  async "a lesson goes on at a key and at a click"(user) {
    await user.click("Start the first lesson");
    await user.sees(/A knowledge base is a set of clauses.*tell raining/s);
    await user.press(ENTER);
    await user.sees(/\(1\) raining\./);
    await user.click("Run it");
    await user.sees(/\(2\) outside\./);
  },

  async "a form takes typing and clicks, and a class is marked"(user) {
    await user.write("wet <- rain. rain. :question 1 2 prove wet");
    await user.click("Preview");
    await user.click("Build by clicks");
    await user.click("γ0: yes ← wet");
    await user.until(() => document.querySelector(".clicks .atom"));
    await user.fill("Question 1", "yes <- wet(");
    await user.until(() => document.querySelector(".legibility").textContent.includes("cannot be read"));
    await user.click("Mark");
    await user.find("button", "Choose the work");
    await user.evaluate(() => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File(["yes <- wet("], "kim.txt"));
      const drop = Object.defineProperty(new Event("drop"), "dataTransfer", { value: dataTransfer });
      document.querySelector("dialog[open]").dispatchEvent(drop);
    });
    await user.fill("Points", `1${ENTER}`);
    await user.find("button", "kim, Q1: 1, decided");
  },

  async "a link carries clauses and a query"(user) {
    await user.write("said('100% #1 & more').");
    await user.click("Share link");
    await user.fill("Query to run", "said(X)");
    const address = await user.boxText("Address");
    await user.click("Close");
    await user.write("other.");
    await user.follow(address);
    await user.sees(/X = '100% #1 & more'/);
  },
};

for (const [name, kind] of Object.entries(BROWSERS)) {
  describe(name, () => {
    let browser;
    before(async () => {
      browser = await start(kind);
    });
    after(() => browser?.close());
    for (const [flow, body] of Object.entries(FLOWS)) test(flow, () => browser.visit(body));
  });
}
