// Mark: from a platform's download to its upload, with the terminal's results.

import assert from "node:assert/strict";
import { PHONE, pageTest, Tab, withBrowser } from "./page.mjs";
import { graded, zipped } from "./terminal.mjs";

withBrowser();

const ASSIGNMENT = `% Week 1

parent(ada, ben). parent(ada, cy).
:question 1 2 answers parent(ada, Child)
:question 2 4 define sibling/2
sibling(X, Y) <- parent(P, X) & parent(P, Y) & X \\= Y.
% What is a model?
:question 3 3 essay
`;
const RIGHT = "sibling(A, B) :- parent(P, A), parent(P, B), A \\= B.";
const WORKSHEET = `Identifier,Full name,Status,Grade,Maximum Grade
Participant 1,Ann Lee,Submitted,,9.00
Participant 2,Bo Chén,Submitted,,9.00
Participant 3,Cy Diaz,Submitted,,9.00
Participant 4,Di Eze,No submission,5.00,9.00
`;

const cell = (tab, label) => tab.page.getByRole("button", { name: label });
const answerShown = (tab) => tab.page.getByRole("region", { name: "The answer" });
const queueSays = (tab, words) => tab.page.getByRole("heading", { name: words }).waitFor();

async function mark(tab, work) {
  await tab.button("Mark").click();
  await tab.give("Choose the work", work);
  await tab.page.getByRole("table").waitFor();
}

async function decide(tab, points, comment) {
  await tab.page.keyboard.type(points);
  if (comment) await tab.page.keyboard.press("Tab").then(() => tab.page.keyboard.type(comment));
  await tab.page.keyboard.press("Enter");
}

pageTest(
  "from an empty editor, through three forms and a decision, to the terminal's uploads",
  async (tab, context) => {
    await tab.button("New").click();
    await tab.page.getByLabel("Name", { exact: true }).fill("week1.pon");
    await tab.button("Create").click();
    await tab.showing("week1.pon");
    await tab.write(ASSIGNMENT);
    const copy = await tab.savedCopy("Logic");
    const answers = {
      "Ann Lee": ["Child = ben\nChild = cy", RIGHT, "It makes every clause true."],
      "Bo Chén": ["Child = ben", "sibling(A, B) <- parent(P, A) & parent(P, B).", "=cmd|' /C calc'!A0"],
      "Cy Diaz": ["Child = ben", RIGHT, "It makes every clause true."],
    };
    const download = {};
    for (const [place, [name, own]] of Object.entries(answers).entries()) {
      const profile = await context.browser().newContext();
      const student = await Tab.open(profile, copy.address);
      await student.page.getByLabel("Your name").fill(name);
      for (const [question, answer] of own.entries()) await student.answer(question + 1).fill(answer);
      const file = await student.downloaded(() => student.button("Hand in").click());
      download[`${name}_${place + 1}_assignsubmission_file/${file.name}`] = file.text;
      await profile.close();
    }
    const files = { "week1.pon": ASSIGNMENT, "work.zip": zipped(download), "sheet.csv": WORKSHEET };
    const flags = ["--marks", "marks.csv", "--feedback", "back.zip", "--moodle", "sheet.csv", "week1.pon", "work.zip"];
    const got = (name) => tab.downloaded(() => tab.button(name).click());

    await mark(tab, { "work.zip": files["work.zip"] });
    await tab.page.getByText("3 students, read as Moodle's download. 3 answers await you.").waitFor();
    assert.match(await tab.page.locator("#mistakes").innerText(), /Q1 1 of 3 right\n2 × it leaves out Child = cy/);
    assert.deepEqual((await got("Marks file")).bytes, graded(files, flags).files["marks.csv"]);

    await cell(tab, "Ann Lee, Q3").click();
    await queueSays(tab, "2 to decide");
    assert.match(
      await tab.page.locator("#queue").innerText(),
      /same answer of Cy Diaz.*What is a model.*every clause true/s,
    );
    await decide(tab, "2,5", "Nearly; say which clauses.");
    await queueSays(tab, "1 to decide");
    await decide(tab, "4");
    await tab.page.getByText(/Not decided: .*no number from 0 to 3/).waitFor();
    await decide(tab, "0");
    await queueSays(tab, "Nothing awaits you");

    const marks = await got("Marks file");
    assert.match(marks.text, /"?'=cmd/);
    const terminal = graded({ ...files, "marks.csv": marks.bytes }, flags);
    assert.deepEqual(terminal.files["marks.csv"], marks.bytes);
    const filled = await tab.downloaded(() => tab.give("Fill in the platform's sheet", { "sheet.csv": WORKSHEET }));
    assert.equal(filled.text, terminal.stdout);
    assert.match(filled.text, /Lee,Submitted,8.5,.*Chén,Submitted,0,.*Diaz,Submitted,6.5,.*No submission,5.00/s);
    await tab.page.getByText(/have no work: Di Eze/).waitFor();
    assert.deepEqual((await got("Feedback")).bytes, terminal.files["back.zip"]);
    const gradebook = graded(terminal.files, ["--csv", "--marks", "marks.csv", "week1.pon", "work.zip"]).stdout;
    assert.equal((await got("Gradebook")).text, gradebook);
  },
);

const loose = (essays) =>
  Object.fromEntries(Object.entries(essays).map(([name, essay]) => [`${name}.txt`, `Q1\nChild = ben\nQ3\n${essay}\n`]));

pageTest("decisions outlast a reload, a corrected key and late work, and can be taken back", async (tab) => {
  await tab.write(ASSIGNMENT);
  await mark(tab, loose({ ann: "One.", bo: "Two." }));
  await decide(tab, "1", "Hm.");
  await queueSays(tab, "1 to decide");
  await cell(tab, "bo, Q1").click();
  await decide(tab, "1.5");
  await cell(tab, "bo, Q1: 1.5, decided").waitFor();
  await cell(tab, "ann, Q1: 0, unfinished").waitFor();

  await tab.button("Close").click();
  await tab.write(ASSIGNMENT.replace("parent(ada, cy).", "parent(ben, cy). parent(ben, di)."));
  await tab.button("Mark").click();
  await cell(tab, "ann, Q1: 2, right").waitFor();

  await tab.reload();
  await mark(tab, loose({ ann: "One, changed.", bo: "Two.", cy: "Three." }));
  await cell(tab, "ann, Q3: 1, decided").click();
  assert.equal(await tab.page.getByLabel("Comment").inputValue(), "Hm.");
  await tab.page.getByText(/ann, Q3: the answer has changed/).waitFor();
  await tab.button("Take back").click();
  await queueSays(tab, "3 to decide");
  await cell(tab, "bo, Q1: 1.5, decided").waitFor();

  await tab.page.getByLabel("Points").fill("2");
  await tab.page.keyboard.press("PageDown");
  await answerShown(tab).getByText("Two.").waitFor();
  await tab.page.keyboard.press("PageUp");
  assert.equal(await tab.page.getByLabel("Points").inputValue(), "2");
});

pageTest("another marker's file is used, and a disagreement is settled in the queue", async (tab) => {
  await tab.write(ASSIGNMENT);
  await mark(tab, loose({ ann: "One.", bo: "Two." }));
  await decide(tab, "1");
  await queueSays(tab, "1 to decide");
  await tab.give("Add a marks file", { "sheet.csv": WORKSHEET });
  await tab.page.getByText(/sheet.csv is no marks file/).waitFor();
  await tab.give("Add a marks file", { "ta.csv": "Week 1\r\nstudent;question;points\r\nann;Q3;2\r\nbo;3;0,5\r\n" });
  await cell(tab, "bo, Q3: 0.5, decided").waitFor();
  await tab.page.getByText(/gives 1, and .* gives 2/).waitFor();
  await cell(tab, "ann, Q3: ?").click();
  await decide(tab, "3");
  await cell(tab, "ann, Q3: 3, decided").waitFor();
});

pageTest("a PDF and a photograph are shown, and are never decided together", async (tab) => {
  await tab.write(ASSIGNMENT);
  const photo = await tab.page.screenshot({ clip: { x: 0, y: 0, width: 40, height: 30 } });
  const page = '<script>alert(1)</script><p>Q1</p><img src="http://localhost/x" onerror="alert(2)"><p>Child = (ben</p>';
  const work = {
    "a_1_11_w.png": photo,
    "b_2_12_w.png": photo,
    "c_3_13_w.pdf": await tab.page.pdf(),
    "d_4_14_w.html": page,
  };
  await mark(tab, { "submissions.zip": zipped(work) });
  await queueSays(tab, "12 to decide");
  await tab.page.waitForFunction(() => document.querySelector("#upload img")?.naturalWidth === 40);
  await cell(tab, "c, Q1").click();
  assert.match(await tab.page.getByTitle("w.pdf").getAttribute("src"), /^blob:/);
  await tab.page.waitForTimeout(1500);
  for (const [place, points] of ["2", "1", "1"].entries()) {
    await decide(tab, points);
    await queueSays(tab, `${11 - place} to decide`);
  }
  await answerShown(tab).locator("#upload").getByText("Child = (ben").waitFor();

  const gradebook = "Student,ID,Section,Quiz (1),Week 1 (2)\n    Points Possible,,,5,9\nC,3,A,4,\n";
  await tab.give("Fill in the platform's sheet", { "grades.csv": gradebook });
  assert.match((await tab.downloaded(() => tab.button("Week 1 (2)").click())).text, /^C,3,A,4,4$/m);
});

pageTest("marking shows its progress, can be stopped, and says what it cannot take", async (tab) => {
  await tab.button("Mark").click();
  await tab.page.getByText("None of your files is an assignment").waitFor();
  await tab.button("Close").click();
  await tab.write("p.\n:question 1 1 prove q\n");
  await tab.button("Mark").click();
  await tab.give("Choose the work", loose({ ann: "One." }));
  await tab.page.getByText(/rivers.pon:2: question 1: q has no proof/).waitFor();
  await tab.button("Close").click();
  await tab.write(":set engine prolog\n:question 1 1 define p/0\n:test p\np.\n");
  await tab.button("Mark").click();
  await tab.page.getByRole("table").waitFor();
  await tab.give("Choose the work", { "work.zip": "no zip" });
  await tab.page.getByText(/cannot grade work.zip: the zip is damaged/).waitFor();

  const loops = Array.from({ length: 60 }, (_, place) => [`s${place}.pl`, "p :- repeat, fail."]);
  await tab.give("Choose the work", Object.fromEntries(loops));
  await tab.page.getByText(/Marked \d+ of 60/).waitFor();
  await tab.button("Stop marking").click();
  await tab.page.getByText(/your decisions are kept/).waitFor();
  await tab.button("Close").click();
  assert.match(await tab.enter("ask p"), /yes|true/);
});

for (const [device, options] of Object.entries({ laptop: { colorScheme: "dark" }, phone: PHONE })) {
  pageTest(
    `on a ${device}, the class fits and axe finds no fault`,
    async (tab) => {
      await tab.write(ASSIGNMENT);
      await mark(tab, loose({ ann: "One.", bo: "One." }));
      assert.deepEqual(await tab.violations(), []);
      assert.ok(await tab.page.getByRole("dialog").evaluate((all) => all.scrollWidth <= all.clientWidth));
    },
    options,
  );
}
