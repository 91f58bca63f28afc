// Lessons, practice, links, a lecturer's copy and presenting.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { ADDRESS, FILE, launch, PHONE, pageTest, ROOT, Tab, withBrowser } from "./page.mjs";

withBrowser();

const lessons = readdirSync(join(ROOT, "sessions")).filter((name) => name.endsWith(".pon"));

// The terminal's own tests hold it to the same recorded output. Only where a long line is folded may differ.
pageTest("every lesson gives the results that it has recorded", async (tab) => {
  assert.ok(lessons.length >= 16);
  // A script is recorded at 80 columns.
  await tab.page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message.value?.order === "enter") message.value.columns = 80;
      post.call(this, message);
    };
  });
  const letters = (text) => text.replace(/[\s│]/g, "");
  for (const name of lessons) {
    await tab.log.evaluate((log) => log.replaceChildren());
    await tab.enter(`:replay ${name.replace(".pon", "")}`);
    // Its last command waits for the student's answers, where the recording only lists the questions.
    const [script] = readFileSync(join(ROOT, "sessions", name), "utf8").split(/^:practice/m);
    const recorded = script.match(/^%[|>].*/gm).map((line) => line.slice(2));
    const shown = await tab.log.evaluate((log) => {
      const blocks = [...log.querySelectorAll(".input, .result, .output, .error")];
      const end = blocks.findLastIndex((block) => block.matches(".input"));
      return blocks.slice(0, end).flatMap((block) => (block.matches(".input") ? [] : block.textContent));
    });
    assert.equal(letters(shown.join("")), letters(recorded.join("")), name);
    assert.equal(await tab.idle(), "answer", name);
    await tab.enter(":stop");
  }
});

pageTest("a lesson is a click away, can be left and resumed, and leaves the student's clauses alone", async (tab) => {
  await tab.enter("mine.");
  assert.match(await tab.click("Start the first lesson"), /A knowledge base is a set of clauses.*tell raining/s);
  assert.match(await tab.shown(() => tab.page.keyboard.press("Enter")), /^\(1\) raining\./);
  assert.match(await tab.enter("ask mine"), /\nno/);
  await tab.click("Resume");
  assert.match(await tab.click("Run it"), /outside\./);
  await tab.click("Try things myself");
  await tab.button("Lessons").click();
  await tab.page.getByRole("dialog").getByRole("listitem").first().waitFor();
  assert.equal(await tab.page.getByRole("dialog").getByRole("listitem").count(), lessons.length);
  await tab.page.getByRole("dialog").getByRole("button", { name: /cut/i }).click();
  await tab.log.getByText("--fresh cut").waitFor();
  assert.match(await tab.click("End"), /your knowledge base is back/);
  assert.match(await tab.enter("ask mine & ~raining"), /\nyes/);
});

pageTest("practice is a click away, and checks each answer", async (tab) => {
  assert.match(await tab.click("Try an exercise"), /Question 1/);
  assert.match(await tab.enter(":practice lesson first-steps"), /Does late follow/);
  assert.doesNotMatch(await tab.enter("yes"), /^right/);
  assert.match(await tab.enter("no"), /^right/);
  await tab.button("Practice").click();
  await tab.button("unification").click();
  await tab.log
    .getByText(/unifier/)
    .first()
    .waitFor();
});

const AWKWARD = "said('</script><img src=x onerror=alert(1)> & 100% #ü+').\n";

async function linkTo(tab, query) {
  await tab.button("Share link").click();
  await tab.page.getByLabel("Query to run").fill(query);
  const address = await tab.page.getByLabel("Address").inputValue();
  await tab.button("Close").click();
  return address;
}

pageTest("a link carries clauses and a query, and leaves the reader's work alone", async (tab, context) => {
  await tab.write(AWKWARD);
  const address = await linkTo(tab, "said(X)");
  await tab.write("own(file).");
  await tab.enter("own(told).");

  const visit = await Tab.open(context, address);
  assert.equal(await visit.editorText(), AWKWARD);
  assert.ok((await visit.log.textContent()).includes(`X = ${AWKWARD.slice(5, -3)}\n`));
  assert.match(await visit.enter("ask own(X)"), /\nno/);
  await visit.enter(":clear");
  await visit.enter(":save rivers.pon");

  await tab.reload();
  assert.equal(await tab.editorText(), "own(file).");
  assert.match(await tab.enter("ask own(X)"), /yes \(2 answers\)/);
});

pageTest("a link that is opened in the same tab can be added to the reader's files", async (tab) => {
  await tab.write("own.");
  await tab.enter("ask own");
  await tab.page.goto(`${ADDRESS}#name=rivers.pon&kb=linked.`);
  await tab.button("Add to my files").click();
  await tab.showing("rivers-2.pon");
  assert.equal(await tab.editorText(), "linked.");
  await tab.choose("rivers.pon");
  assert.match(await tab.enter("ask own"), /yes$/);
});

const ASSIGNMENT = `% Week 3

parent(ann, bo). parent(bo, cy).
grand(X, Z) <- secret_step(X, Y) & parent(Y, Z).
secret_step(X, Y) <- parent(X, Y).

% Define grandparents.
:question 1 2 define grand/2
:test grand(ann, Who)
`;

pageTest("a link to an assignment has its given clauses, and not its key", async (tab) => {
  await tab.write(ASSIGNMENT);
  const fields = new URLSearchParams(new URL(await linkTo(tab, "")).hash.slice(1));
  assert.equal(fields.get("kb"), "parent(ann, bo).\nparent(bo, cy).\n");
});

pageTest("a link to an assignment has each section's given clauses, and no section's key", async (tab) => {
  const family = ASSIGNMENT.replace("% Week 3", ":section Family");
  await tab.write(`${family}\n:section Weather\nwet <- rain.\n:question 2 1 choice no\n`);
  const fields = new URLSearchParams(new URL(await linkTo(tab, "")).hash.slice(1));
  assert.equal(
    fields.get("kb").trim(),
    ":section Family\nparent(ann, bo).\nparent(bo, cy).\n\n:section Weather\nwet ← rain.",
  );
});

async function savedCopy(tab, title) {
  await tab.button("Save a copy").click();
  await tab.page.getByLabel("Title").fill(title);
  return tab.downloaded(() => tab.button("Save").click());
}

pageTest("a saved copy has the lecturer's files and the sheet, but not the key", async (tab, context) => {
  const title = "</title><img src=x onerror=alert(1)>";
  const broken = "secret_too.\n:question 1 1 prove nothing\n";
  const script = "% A demonstration.\np.\nask p\n";
  await tab.openFiles({ "<b>.pon": AWKWARD, "week3.pon": ASSIGNMENT, "broken.pon": broken, "demo.pon": script });
  await tab.enter(":load week3.pon");
  for (const line of [":save everything.ron", ":save all.pon", ":record kb.pon", ":record off"]) await tab.enter(line);
  await tab.enter(":list");
  const copy = await savedCopy(tab, title);
  const bundle = JSON.parse(copy.text.match(/<script id="bundle"[^>]*>(.*?)<\/script>/)[1]);
  const inside = bundle.files.map((file) => Buffer.from(file.base64, "base64")).join("");
  assert.doesNotMatch(copy.text + inside, /secret_/);

  const student = await Tab.open(context, copy.address);
  assert.deepEqual(await student.fileNames(), ["<b>.pon", "demo.pon", "rivers.pon", "week3-sheet.txt", "week3.pon"]);
  assert.equal(await student.page.locator("#title").textContent(), title);
  assert.equal(await student.editorText(), AWKWARD);
  const choose = (name) => student.choose(name);
  await choose("week3.pon");
  await choose("week3-sheet.txt");
  await student.editor.getByText("Question 1 (2 points)").waitFor();
  assert.match(await student.enter("ask parent(ann, X)"), /X = bo/);
  await choose("demo.pon");
  await student.button("Play").click();
  await student.log.getByText("A demonstration.").waitFor();
});

pageTest(
  "a newer copy updates the files that a student has not changed, and keeps the others",
  async (tab, context) => {
    const choose = async (tab, name) => {
      await tab.choose(name);
      await tab.enter("ask true");
    };
    await tab.openFiles({ "one.pon": "one(old).", "two.pon": "two(old)." });
    const student = await Tab.open(context, (await savedCopy(tab, "Logic")).address);
    await student.write("one(mine).");
    await student.enter("ask one(X)");
    for (const name of ["one", "two"]) {
      await choose(tab, `${name}.pon`);
      await tab.write(`${name}(new).`);
    }
    await savedCopy(tab, "Logic");
    await student.reload();
    const texts = {};
    for (const name of ["one.pon", "one-2.pon", "two.pon"]) {
      await choose(student, name);
      texts[name] = await student.editorText();
    }
    assert.deepEqual(texts, { "one.pon": "one(mine).", "one-2.pon": "one(new).", "two.pon": "two(new)." });
  },
);

pageTest("a presentation has large type, and steps on the arrow keys", async (tab) => {
  const size = () => tab.log.evaluate((log) => Number.parseFloat(getComputedStyle(log).fontSize));
  const press = (key) => tab.shown(() => tab.page.keyboard.press(key));
  const usual = await size();
  await tab.button("Present").click();
  assert.ok((await size()) >= usual * 1.5);
  await tab.enter(":step sld flows_into(reuss, X) & flows_into(X, Y)");
  assert.match(await press("ArrowRight"), /γ1: yes\(aare, Y\)/);
  assert.match(await press("ArrowLeft"), /γ0: /);
  await tab.enter(":replay --step first-steps");
  assert.match(await press("ArrowRight"), /\(1\) raining\./);
  assert.match(await press("PageDown"), /\(2\) outside\./);
  await press("Escape");
  assert.equal(await size(), usual);
});

test("the page works from a static server, and asks it for nothing else", async (t) => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.setHeader("Content-Type", "text/html").end(readFileSync(FILE));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await launch();
  t.after(() => browser.close().then(() => server.close()));
  const tab = await Tab.open(await browser.newContext(), `http://127.0.0.1:${server.address().port}/ponens.html`);
  assert.match(await tab.enter("ask flows_into(aare, X)"), /X = rhine/);
  assert.deepEqual(asked, ["/ponens.html"]);
});

pageTest("an assignment with a slip gives its key to no copy and no link", async (tab) => {
  const key = "kid(X) <- parent(_, X).";
  const slips = { "a.pon": `parent(a, b).\n:qestion 1 4 define kid/1\n${key}`, "solution.pl": key };
  await tab.openFiles(slips);
  await tab.button("Share link").click();
  await tab.log.getByText("no link was made").waitFor();
  assert.match(await tab.log.textContent(), /should begin with :question/);
  await tab.button("Save a copy").click();
  await tab.page.getByText("may give the key away: it mentions kid").waitFor();
  const isTicked = (name) => tab.page.getByRole("checkbox", { name }).isChecked();
  assert.deepEqual(await Promise.all([/^a\.pon/, /^solution/, /^rivers/].map(isTicked)), [false, false, true]);
});

pageTest("practice has a button for each of its commands", async (tab) => {
  await tab.enter(":practice top-down");
  assert.match(await tab.click(":hint"), /begin with yes/);
  assert.match(await tab.click(":stop"), /practice is over/);
});

pageTest(
  "a choice that is folded over several lines is one button",
  async (tab) => {
    await tab.enter(":step bu");
    const values = await tab.log.locator("button.choice").evaluateAll((all) => all.map((choice) => choice.value));
    assert.deepEqual(values, [":choose 1", ":choose 2", ":choose 3"]);
  },
  PHONE,
);
