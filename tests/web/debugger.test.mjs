// The debugger's buttons, and the clause that it marks in the editor.

import assert from "node:assert/strict";
import { PHONE, pageTest, withBrowser } from "./page.mjs";

withBrowser();

const SORT = `merge_sort([], []).
merge_sort([X], [X]).
merge_sort([A, B|T], S) :-
    split([A, B|T], L, R),  % halves
    merge_sort(L, SL), merge_sort(R, SR),
    combine(SL, SR, S).

split([], [], []).
split([X|T], [X|L], R) :- split(T, R, L).

combine([], L, L).
combine([X|Xs], [Y|Ys], [X|Zs]) :-
    X =< Y, !, combine(Xs, [Y|Ys], Zs).
combine([X|Xs], [Y|Ys], [Y|Zs]) :-
    combine([X|Xs], Ys, Zs).
`;

const marked = (tab) => tab.page.locator(".current-clause").allTextContents();

pageTest("the buttons steer, and the editor marks the current clause", async (tab) => {
  await tab.openFiles({ "sort.pl": SORT });
  assert.match(await tab.enter("merge_sort([2, 1], S)."), /no/);
  assert.match(await tab.click("Debug"), /Call: \(1\) merge_sort\(\[2, 1\], S\)$/);
  assert.deepEqual(await marked(tab), []);
  assert.match(await tab.click("Creep"), /Call: \(2\) split/);
  assert.deepEqual(await marked(tab), SORT.split("\n").slice(2, 6));
  assert.match(await tab.click("Skip"), /^ *Exit: \(2\) split\(\[2, 1\], \[2\], \[1\]\) +by clause 5$/);
  assert.deepEqual(await marked(tab), [SORT.split("\n")[8]]);
  assert.match(await tab.click("Retry"), /Call: \(2\) split/);
  assert.match(await tab.enter(""), /Call: \(3\) split/);
  assert.match(await tab.click("Goals"), /\[1\] merge_sort/);
  assert.match(await tab.enter("u"), /^ *Exit: \(2\) split/);
  assert.match(await tab.click("Abort"), /unknown/);
  assert.equal(await tab.idle(), "command");
  assert.deepEqual(await marked(tab), []);
});

pageTest("a leap stops at a spy point, and Stop or another query ends the debugging", async (tab) => {
  await tab.openFiles({ "sort.pl": SORT });
  await tab.enter("spy(combine).");
  assert.match(await tab.enter("merge_sort([2, 1], S)."), /Call: \(2\) combine\(\[2\], \[1\], S\)$/);
  assert.match(await tab.click("Leap"), /^ *Call: \(3\) combine\(\[2\], \[\], /);
  assert.match(await tab.click("Stop"), /unknown/);
  await tab.enter("merge_sort([2, 1], S).");
  await tab.type("X is 6 * 7.");
  await tab.log.getByText("42").waitFor();
  assert.equal(await tab.idle(), "command");
});

pageTest("output and input happen between the ports, and an edit takes the mark away", async (tab) => {
  await tab.openFiles({ "go.pl": "go :- read(X), trace, write(got(X)), half(X).\nhalf(X) :- Y is X / 2, write(Y).\n" });
  await tab.enter("go.");
  assert.match(await tab.enter("tea."), /Call: \(2\) write\(got\(tea\)\)$/);
  assert.equal((await marked(tab)).length, 1);
  await tab.write("% changed\ngo.\n");
  assert.deepEqual(await marked(tab), []);
  assert.match(await tab.click("Creep"), /^got\(tea\)\n *Exit: /);
  assert.deepEqual(await marked(tab), []);
  assert.match(await tab.click("Leap"), /error: tea is not a number.*\[2\] half\(tea\)/s);
});

pageTest(
  "on a phone, the port and the buttons are in sight",
  async (tab) => {
    await tab.enter("ask trace, member(X, [a, b]), X == b");
    for (let step = 0; step < 6; step++) await tab.click("Creep");
    for (const name of ["Creep", "Abort"]) assert.ok(await tab.isInSight(tab.button(name)), name);
    assert.ok(await tab.isInSight(tab.log.locator(".text").last()));
  },
  PHONE,
);
