// An assignment as a form: writing one, and filling it in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PHONE, pageTest, ROOT, Tab, TERMINAL, withBrowser } from "./page.mjs";
import { graded } from "./terminal.mjs";

withBrowser();

const pathOf = (name) => join(ROOT, `sessions/assignments/${name}.pon`);
const sample = (name) => readFileSync(pathOf(name), "utf8");
const sheetOf = (name, ...flags) => execFileSync(TERMINAL, ["sheet", pathOf(name), ...flags], { encoding: "utf8" });

const openSheet = (tab, name) => tab.openFiles({ [`${name}.txt`]: sheetOf(name) });

async function says(tab, name, answer) {
  await tab.answer(name).fill(answer);
  return tab.question(name).getByRole("status").textContent();
}

async function click(tab, name, ...labels) {
  for (const label of labels)
    await tab
      .question(name)
      .getByRole("button", { name: label, exact: typeof label === "string" })
      .last()
      .click();
}

async function handIn(tab, isWhole = false) {
  await tab.page.getByLabel("Your name").fill("Kim Lee");
  return tab.downloaded(async () => {
    await tab.button("Hand in").click();
    if (!isWhole) await tab.button("Hand in anyway").click();
  });
}

const statuses = (assignment, { name, text }) =>
  JSON.parse(graded({ "a.pon": assignment, [name]: text }, ["--json", "a.pon", name]).stdout).questions.map(
    (mark) => mark.status,
  );

pageTest("the editor marks an assignment's mistakes, and previews its form", async (tab) => {
  await tab.write("wet <- rain.\n% Why?\n:question 1 2 prove wet\n");
  await tab.button(/^Line 3: question 1: wet has no proof/).waitFor();
  await tab.button("Preview").click();
  await tab.log.getByText(/no preview/).waitFor();
  await tab.write("wet <- rain. rain.\n% Why?\n:question 1 2 prove wet\n");
  await tab.button(/^Line 3/).waitFor({ state: "detached" });
  await tab.button("Preview").click();
  assert.match(await tab.question(1).innerText(), /2 points.*Why\?.*wet ← rain/s);
  assert.equal(await says(tab, 1, "yes <- wet"), "This can be read.");
  await tab.button("Preview").click();
  assert.match(await tab.editorText(), /^wet <- rain\. rain\.\n.*prove wet\n$/s);
});

pageTest("New makes up the assignment that the terminal does", async (tab) => {
  await tab.button("New").click();
  await tab.page.getByLabel("Begin with").selectOption("unification");
  await tab.page.getByRole("combobox", { name: "Level" }).selectOption("2");
  await tab.button("Create").click();
  await tab.button("Preview").waitFor();
  const { text } = await tab.downloaded(() => tab.button("Download").click());
  const flags = ["--topic", "unification", "--level", "2", "--seed", text.match(/seed (\d+)/)[1]];
  assert.equal(text, execFileSync(TERMINAL, ["exercise", ...flags], { encoding: "utf8" }));
});

pageTest("a box says whether it can be read, and the same of a right and a wrong answer", async (tab) => {
  await openSheet(tab, "family");
  assert.equal(await tab.question(4).getByRole("status").textContent(), "Not answered yet.");
  const shown = async (answer) => {
    await says(tab, 4, answer);
    return tab.question(4).innerHTML();
  };
  assert.equal(await shown("Child = ben\nChild = cy"), await shown("Child = di\nChild = ada"));
  assert.match(await says(tab, 4, "\n\nChild = ben\nand some others"), /^Line 4 cannot be read/);
  assert.match(
    await says(tab, 9, "ancestor(X, Y <- parent(X, Y)."),
    /^Line 1 cannot be read: this bracket is never closed/,
  );
  await tab.button("Hand in").click();
  await tab.page.getByText("Give your name first.").waitFor();
  await tab.page.getByLabel("Your name").fill("Kim");
  await tab.button("Hand in").click();
  assert.match(
    await tab.page.getByRole("dialog").innerText(),
    /Cannot be read: question 4, 9\nNot answered: question 1, 2/,
  );
});

pageTest("clicks build derivations that earn their points", async (tab) => {
  await openSheet(tab, "family");
  await click(tab, 1, "Build by clicks", /^γ0/, "grandparent(ada, Who)", /^\(4\)/, "parent(ada, Y)", /^\(2\)/);
  await click(tab, 1, "parent(cy, Who)");
  await tab.question(1).getByText("No step resolves parent(cy, Who).").waitFor();
  await click(tab, 1, "Take back", "parent(Y, Who)", /^\(3\)/, "parent(ada, ben)");
  await tab
    .question(1)
    .getByRole("button", { name: /^\(1\)/ })
    .dblclick();
  await click(tab, 3, "Build by clicks", "C = {}", /^\(3\)/, /^\(1\)/, /^\(4\)/, /^\(2\)/);
  await tab.question(3).waitFor();
  assert.equal((await tab.answer(1).inputValue()).split("\n").length, 4);
  const file = await handIn(tab);
  assert.equal(file.name, "Kim Lee.txt");
  assert.deepEqual(statuses(sample("family"), file).slice(0, 4), ["right", "blank", "right", "blank"]);
});

pageTest("clicks build a tree in any order, and a definition is tried with its own section", async (tab) => {
  await openSheet(tab, "prolog");
  await click(tab, 2, "Build by clicks", /^yes\(Town\)/, "way(wells, Town)", /^\(4\)/, "way(wells, Town)", /^\(5\)/);
  await click(tab, 2, "road(wells, Z)", /^\(3\)/, "road(wells, Town)", /^\(3\)/);
  await click(tab, 2, "way(frome, Town)", /^\(4\)/, "way(frome, Town)", /^\(5\)/);
  assert.match(await tab.enter("nearest(bath, T)."), /T = wells/);

  await tab.answer(5).fill("pick(X, [X|");
  await tab.answer(4).fill("total([], 0).\ntotal([N|Ns], S) :- total(Ns, R), S is N + R.");
  await click(tab, 4, "Try at the prompt");
  await tab.page.keyboard.type("[1, 2], Sum");
  assert.match(await tab.shown(() => tab.page.keyboard.press("Enter")), /Sum = 3/);
  await tab.assertInForce(["prolog.txt/section-2 2 clauses"]);
  assert.doesNotMatch(await tab.enter("road(bath, T)."), /T = wells/);
  await tab.answer(4).fill("total(_, 7).");
  assert.match(await tab.enter("total([], S)."), /S = 7/);
  assert.deepEqual(await tab.fileNames(), ["prolog.txt", "rivers.pon"]);
  assert.deepEqual(statuses(sample("prolog"), await handIn(tab)).slice(3, 6), ["right", "blank", "wrong"]);
});

pageTest("a whole form is read with nothing set aside but its essay, whatever that says", async (tab) => {
  await tab.openFiles({ "key.txt": sheetOf("prolog", "--key") });
  const essay = "Question 8 (3 points)\nQ7: <b>no</b> /* really\n% ===== Section 2 =====";
  assert.equal(await says(tab, 9, essay), "A person will read this.");
  const file = await handIn(tab, true);
  assert.deepEqual(statuses(sample("prolog"), file), [...Array(10).fill("right"), "set_aside"]);
  await tab.openFiles({ [file.name]: file.text });
  assert.equal((await tab.answer(9).inputValue()).replace(/^ /gm, ""), essay);
  assert.equal(await tab.page.getByLabel("Your name").inputValue(), "Kim Lee");
});

for (const title of ["Logic", ""]) {
  pageTest(`answers outlast a reload and a corrected sheet, in a copy titled "${title}"`, async (tab, context) => {
    const first =
      "% Week 1\n\np(a). q(b).\n:question 1 1 answers p(X)\n:question 2 1 answers q(X)\n:question 3 1 essay\n";
    await tab.write(first);
    const student = await Tab.open(context, (await tab.savedCopy(title)).address);
    await student.page.getByLabel("Your name").fill("Kim");
    for (const [name, answer] of Object.entries({ 1: "X = a", 2: "X = b", 3: "Because." }))
      await student.answer(name).fill(answer);
    await student.reload();
    assert.equal(await student.answer(3).inputValue(), "Because.");
    await student.page.close();

    await tab.write(
      "% Week 1\n\np(a). q(b).\n:question 0 1 minimal\n:question 1 1 answers q(X)\n:question 2 1 answers p(X)\n% Why?\n:question 3 1 essay\n",
    );
    const again = await Tab.open(context, (await tab.savedCopy(title)).address);
    const answers = await Promise.all([0, 1, 2, 3].map((name) => again.answer(name).inputValue()));
    assert.deepEqual(answers, ["", "X = b", "X = a", "Because."]);
    assert.equal(await again.page.getByLabel("Your name").inputValue(), "Kim");
    assert.match(await again.log.innerText(), /look again at question 3,.*question 0 is new.*rivers-earlier-sheet/s);
  });
}

pageTest("a sheet that was begun as text opens as a form, and loses nothing", async (tab) => {
  const begun = `Kim, group 4\n${sheetOf("family").replace(/(Question 4.*\n(%.*\n)+)/, "$1Child = ben\n")}size([], 0).`;
  await tab.openFiles({ "family-sheet.txt": begun.replaceAll("\n", "\r\n") });
  assert.equal(await tab.answer(4).inputValue(), "Child = ben");
  await tab.answer(7).fill("none");
  assert.match(await tab.enter("ask size(L, N) & parent(ben, C)"), /C = di/);
  const { text } = await tab.downloaded(() => tab.button("Download").click());
  const filled = (whole) => whole.split(/\r?\n/).filter((line) => line && line !== "none");
  assert.deepEqual(filled(text).slice(1), filled(begun));

  await tab.button("As text").click();
  await tab.write(begun.replace("Child = ben", "Child = cy"));
  await tab.button("As text").click();
  assert.equal(await tab.answer(4).inputValue(), "Child = cy");
  await tab.openFiles({ "family-sheet.txt": sheetOf("family").replace("grandchild", "grandson") });
  await tab.question(1).getByText("grandson").waitFor();
  assert.equal(await tab.answer(4).inputValue(), "Child = cy");
});

for (const [device, options] of Object.entries({ laptop: { colorScheme: "dark" }, phone: PHONE })) {
  pageTest(
    `on a ${device}, a form fits and axe finds no fault`,
    async (tab) => {
      await openSheet(tab, "prolog");
      await says(tab, "1a", "who knows");
      await click(tab, 2, "Build by clicks", /^yes\(Town\)/, "way(wells, Town)");
      assert.deepEqual(await tab.violations(), []);
      assert.ok(
        await tab.page
          .locator("#form")
          .evaluate((form) => form.scrollWidth <= form.clientWidth && form.clientHeight > 350),
      );
    },
    options,
  );
}
