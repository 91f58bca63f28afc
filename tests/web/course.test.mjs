// Constraints, files, modules and probabilities, in the page.

import assert from "node:assert/strict";
import { pageTest, withBrowser } from "./page.mjs";

withBrowser();

const QUEENS = `:- use_module(library(clpfd)).
queens(Qs) :- Qs = [_, _, _, _], Qs ins 1..4, safe(Qs), label(Qs).
safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).
apart([], _, _).
apart([R|Rs], Q, D) :- Q #\\= R, abs(Q - R) #\\= D, E is D + 1, apart(Rs, Q, E).
`;

const TALLY = ":- module(tally, [next/2]).\nnext(M, N) :- step(M, N).\nstep(M, N) :- N is M + 1.\n";

const pictured = (tab) => tab.log.locator(".entry").last().locator("svg").first().textContent();

pageTest("constraints are solved, traced and drawn", async (tab) => {
  await tab.openFiles({ "queens.pl": QUEENS });
  assert.match(await tab.enter("once(queens(Qs))."), /Qs = \[2, 4, 1, 3\]/);
  assert.match(await tab.enter(":trace domains [A, B] ins 1..3, A #< B"), /A #< B/);
  await tab.enter(":tree queens(Qs)");
  assert.match(await pictured(tab), /Qs\[1\]/);
  await tab.write(`${QUEENS}slip(Q) :- queens(Qs).\n`);
  await tab.page.getByText(/^Line 7: singleton/).waitFor();
  assert.equal(await tab.page.getByText(/^Line \d+:/).count(), 1);
});

pageTest("a program reads and writes the page's files, and they outlast the tab", async (tab) => {
  await tab.openFiles({
    "copy.pl": "copy :- see('in.txt'), read(X), seen, tell('out.txt'), write(X), write('.'), told.\n",
  });
  assert.match(await tab.enter("tell('in.txt'), write('tea.'), told, copy."), /yes/);
  await tab.reload();
  assert.match(await tab.enter("read_file_to_terms('out.txt', Terms, [])."), /Terms = \[tea\]/);
  assert.match(await tab.enter("open('../out.txt', write, _S)."), /outside/);
});

pageTest("a module keeps its own helper, and is in force with the file that imports it", async (tab) => {
  await tab.openFiles({ "stairs.pl": ":- use_module(tally).\nstep(low, high).\n", "tally.pl": TALLY });
  assert.match(await tab.enter("next(1, N), findall(_X-_Y, step(_X, _Y), L)."), /N = 2, L = \[low-high\]/);
  await tab.assertInForce(["stairs.pl", "tally.pl"]);
  await tab.write(":- use_module(tally).\nstep(up, down).\n");
  assert.match(await tab.enter("next(2, N), findall(_X-_Y, step(_X, _Y), L)."), /N = 3, L = \[up-down\]/);
});

pageTest("worlds and explanations are drawn, and an observation outlasts an edit", async (tab) => {
  await tab.openFiles({ "lawn.pon": "prob rain : 0.3.\nprob hose : 0.4.\nwet <- rain.\nwet <- hose.\n" });
  await tab.enter(":worlds wet");
  assert.match(await pictured(tab), /0\.12/);
  await tab.enter(":how wet");
  assert.match(await pictured(tab), /hose/);
  await tab.enter("observe wet.");
  await tab.write("prob rain : 0.5.\nprob hose : 0.5.\nwet <- rain.\nwet <- hose.\n");
  assert.match(await tab.enter("predict rain"), /P\(rain \| wet\) = 0\.666/);
});
