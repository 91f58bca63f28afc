// Links, a lecturer's copy, and the page on a course site.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { ADDRESS, FILE, launch, pageTest, ROOT, Tab, TERMINAL, withBrowser } from "./page.mjs";

withBrowser();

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

pageTest("a saved copy has the lecturer's files and the sheet, but not the key", async (tab, context) => {
  const title = "</title><img src=x onerror=alert(1)>";
  const broken = "secret_too.\n:question 1 1 prove nothing\n";
  const script = "% A demonstration.\np.\nask p\n";
  await tab.openFiles({ "<b>.pon": AWKWARD, "week3.pon": ASSIGNMENT, "broken.pon": broken, "demo.pon": script });
  await tab.enter(":load week3.pon");
  for (const line of [":save everything.ron", ":save all.pon", ":record kb.pon", ":record off"]) await tab.enter(line);
  await tab.enter(":list");
  const copy = await tab.savedCopy(title);
  const bundle = JSON.parse(copy.text.match(/<script id="bundle"[^>]*>(.*?)<\/script>/)[1]);
  const inside = bundle.files.map((file) => Buffer.from(file.base64, "base64")).join("");
  assert.doesNotMatch(copy.text + inside, /secret_/);

  const student = await Tab.open(context, copy.address);
  assert.deepEqual(await student.fileNames(), ["<b>.pon", "demo.pon", "rivers.pon", "week3-sheet.txt", "week3.pon"]);
  assert.equal(await student.page.locator("#title").textContent(), title);
  assert.equal(await student.editorText(), AWKWARD);
  const choose = (name) => student.choose(name);
  await choose("week3-sheet.txt");
  await student.answer(1).waitFor();
  await student.assertInForce(["week3-sheet.txt/clauses"]);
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
    const student = await Tab.open(context, (await tab.savedCopy("Logic")).address);
    await student.write("one(mine).");
    await student.enter("ask one(X)");
    for (const name of ["one", "two"]) {
      await choose(tab, `${name}.pon`);
      await tab.write(`${name}(new).`);
    }
    await tab.savedCopy("Logic");
    await student.reload();
    const texts = {};
    for (const name of ["one.pon", "one-2.pon", "two.pon"]) {
      await choose(student, name);
      texts[name] = await student.editorText();
    }
    assert.deepEqual(texts, { "one.pon": "one(mine).", "one-2.pon": "one(new).", "two.pon": "two(new)." });
  },
);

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

pageTest("a reopened link says that it answers from the reader's changes", async (tab, context) => {
  const address = `${ADDRESS}#name=a.pon&query=p(X)&kb=p(sent)%2E`;
  const first = await Tab.open(context, address);
  assert.doesNotMatch(await first.log.textContent(), /changes/);
  await first.write("p(edited).");
  await first.enter("ask true");
  await tab.page.goto(address);
  await tab.log.getByText("X = edited").waitFor();
  assert.match(await tab.log.textContent(), /you have made changes since you first opened this link/);
  await tab.button("Open the original").click();
  await tab.showing("a-2.pon");
  assert.match(await tab.enter("ask p(X)"), /X = sent\nyes \(1 answer/);
});

pageTest("a link that was cut short says so, wherever it was cut, and asks nothing", async (tab, context) => {
  await tab.write("p(1).\np(2).");
  const address = await linkTo(tab, "p(X)");
  for (const end of [address.indexOf("%0A"), address.length - 2, address.indexOf("&kb=")]) {
    const visit = await Tab.open(context, address.slice(0, end));
    await visit.log.getByText("has been cut short").waitFor();
    assert.doesNotMatch(await visit.log.textContent(), /X = 1/);
  }
});

const SHEET = "% Week 3\n\nQuestion 1 (2 points)\n% Define it.\n\n\nQuestion 2 (1 point)\n% Does it follow?\n\n";

pageTest("a link warns of what it lacks, of answers, and of its length", async (tab) => {
  const cautions = async () => {
    await tab.button("Share link").click();
    const text = await tab.page.getByRole("dialog").innerText();
    const address = await tab.page.getByLabel("Address").inputValue();
    await tab.button("Close").click();
    return `${text}${address.length === 0 ? " (no address)" : ""}`;
  };
  assert.doesNotMatch(await cautions(), /leaves out|answers in it|too long/);
  await tab.openFiles({ "uses.pon": ":import ages.csv as age\nold(X) <- age(X, _).", "ages.csv": "zoe,31\n" });
  await tab.editor.locator(".caution").first().waitFor();
  assert.match(await cautions(), /needs another/);
  await tab.enter("ask old(X)");
  assert.match(await cautions(), /leaves out .*ages\.csv/);
  await tab.openFiles({ "w-sheet.txt": `${SHEET}yes\n` });
  assert.match(await cautions(), /has answers in it/);
  await tab.openFiles({ "long.pon": "p(a, b).\n".repeat(1000) });
  assert.match(await cautions(), /too long for many mail programs/);
  await tab.openFiles({ "longer.pon": "p(a, b).\n".repeat(70_000) });
  assert.match(await cautions(), /too long for a link.*\(no address\)/s);
});

pageTest("a copy leaves the output of sheet --key unticked, in every format", async (tab) => {
  const files = {};
  const folder = mkdtempSync(join(tmpdir(), "ponens-sheets-"));
  for (const name of ["txt", "md", "html", "tex"].flatMap((kind) => [`key.${kind}`, `blank.${kind}`])) {
    const flags = ["--out", join(folder, name), ...(name.startsWith("key") ? ["--key"] : [])];
    execFileSync(TERMINAL, ["sheet", join(ROOT, "sessions/assignments/prolog.pon"), ...flags], { stdio: "pipe" });
    files[name] = readFileSync(join(folder, name));
  }
  rmSync(folder, { recursive: true });
  await tab.openFiles(files);
  await tab.button("Save a copy").click();
  for (const name of Object.keys(files)) {
    assert.equal(await tab.page.getByRole("checkbox", { name }).isChecked(), name.startsWith("blank"), name);
  }
});

pageTest("copies with no title keep their students' work apart", async (tab, context) => {
  const first = await Tab.open(context, (await tab.savedCopy("")).address);
  await first.enter("from(first).");
  await first.reload();
  assert.match(await first.enter("ask from(X)"), /X = first/);
  const second = await Tab.open(context, (await tab.savedCopy("")).address);
  assert.match(await second.enter("ask from(X)"), /\nno/);
});

/** The page in a sandboxed frame of a course site. */
async function framed(t, sandbox) {
  const server = createServer((request, response) => {
    const frame = `<iframe src="/ponens.html" sandbox="${sandbox}" width="1200" height="680"></iframe>`;
    response.setHeader("Content-Type", "text/html").end(request.url === "/ponens.html" ? readFileSync(FILE) : frame);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await launch();
  t.after(() => browser.close().then(() => server.close()));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page.frames()[1];
}

test("in a frame with no scripts, the page says how to open it, and shows nothing else", async (t) => {
  const frame = await framed(t, "");
  assert.match(await frame.locator("body").innerText(), /^ponens cannot run here.*Download this file.*installed\.$/s);
});

test("in a frame with no forms, the Enter button and the dialogs work", async (t) => {
  const tab = new Tab(await framed(t, "allow-scripts"));
  await tab.idle();
  await tab.box.fill("ask flows_into(aare, X)");
  assert.match(await tab.click("Enter"), /X = rhine/);
  await tab.button("New").click();
  await tab.button("Create").click();
  await tab.showing("mine.pon");
});
