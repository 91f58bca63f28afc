// Handing work on: as a link, or as a copy of the page with files inside.

import { toBase64, utf8 } from "./bytes";
import { byId, confirmed, download, element, onClick } from "./dom";
import { nameOf } from "./in-force";
import { holdsClauses, usableName } from "./names";
import type { Bytes, Handout } from "./protocol";
import type { Store } from "./store";
import type { Toplevel } from "./toplevel";
import { type Bundle, type GivenFile, link } from "./workspace";

/** Taken before the page changes, so that a copy has nothing of the transcript. */
const PRISTINE = document.documentElement.cloneNode(true) as HTMLElement;
PRISTINE.classList.remove("running");

/** Mail programs and course sites cut longer links; and no browser is sure to open one beyond the second. */
const LONG_LINK = 8000;
const LONGEST_LINK = 1_000_000;

/** A question's heading in a sheet of any format, and the room for its answer where that is empty. */
const HEADING = /Question \S+ \([\d.]+ points?\)/g;
const BLANK =
  /Question \S+ \([\d.]+ points?\)(?:\s*^%.*)*\s*(?=^Question |^% =====|(?![\s\S]))|^```\s*```|<pre><\/pre>|\\vspace\{30mm/gm;

/** Whether the text is a sheet with an answer in it: a student's work, or the output of `sheet --key`. */
function hasAnswers(text: string): boolean {
  return (text.match(HEADING)?.length ?? 0) > (text.replaceAll("\r", "").match(BLANK)?.length ?? 0);
}

/** A line such as `:question 1 4 define sibling/2`, even if its command is misspelt or lacks the colon. */
const QUESTION =
  /^[ \t]*:? ?\w+ +\S+ +[\d.]+ +(define|prove|fail|bottom-?up|answers|(non|counter)?model|minimal|unify|tree|choice|essay|completion)\b/im;

/** The predicate of a `define`, or of the head of a rule. */
const MAYBE_KEY = /\bdefine +([\p{L}\p{N}_]+)|^([\p{L}\p{N}_]+).*(?:<-|:-|←|-->)/gmu;

/** What may be handed on of a file. One that looks like an assignment and does not read as one is refused. */
async function handoutOf(name: string, text: string, toplevel: Toplevel): Promise<Handout> {
  const handout: Handout = /:question/i.test(text) ? await toplevel.handout(name) : { kind: "whole" };
  const line = handout.kind === "whole" && holdsClauses(name) ? text.match(QUESTION)?.[0] : undefined;
  if (line === undefined) return handout;
  toplevel.transcript.say("error", `${name} has a line that should begin with :question: ${line.trim()}`);
  return { kind: "refused" };
}

/** Without its zeros, UTF-16 reads well enough for finding words. */
export function roughText(bytes: Bytes): string {
  return new TextDecoder().decode(bytes).replaceAll("\0", "");
}

export async function shareLink(toplevel: Toplevel): Promise<void> {
  const [query, address] = [byId("link-query", HTMLInputElement), byId("link-address", HTMLTextAreaElement)];
  const note = byId("link-note", HTMLElement);
  const { files, prompt } = toplevel;
  await files.current.settle();
  const { name, editor } = files.current;
  const handout = await handoutOf(name, editor.text, toplevel);
  if (handout.kind === "refused")
    return toplevel.transcript.say("error", "no link was made, since it could hold the key");
  const isAssignment = handout.kind === "assignment";
  const kb = isAssignment ? handout.clauses : editor.text;
  const cautions = isAssignment ? ["Of an assignment, a link has only the given clauses."] : [];
  if (hasAnswers(kb)) cautions.push("This file has answers in it, and whoever gets the link can read them.");
  const others = toplevel.outlook.rows.map((row) => nameOf(row.source)).filter((other) => other !== name);
  if (others.length > 0)
    cautions.push(`It leaves out what else is in force (${others.join(", ")}), so the reader may get other answers.`);
  else if (files.current.analysis.needsOthers && !isAssignment)
    cautions.push("This file needs another, which the link leaves out.");
  if (location.protocol === "file:") cautions.push("For others to open a link, put this page on a web site.");
  const update = (): void => {
    const whole = link(name, kb, query.value);
    // What is too large for the editor is not in it.
    const isTooLong = whole.length > LONGEST_LINK || editor.isReadOnly;
    address.value = isTooLong ? "" : whole;
    byId("link-copy", HTMLButtonElement).disabled = isTooLong;
    const long =
      whole.length > LONG_LINK
        ? [`At ${whole.length} letters, it is too long for many mail programs; Save a copy has no such limit.`]
        : [];
    const all = isTooLong
      ? ["This file is too long for a link that a browser would open; use Save a copy."]
      : [...long, ...cautions];
    byId("link-cautions", HTMLElement).replaceChildren(...all.map((caution) => element("li", "", caution)));
    note.textContent = "";
  };
  byId("link-name", HTMLElement).textContent = name;
  query.value = prompt.lastQuery(toplevel.outlook.isProlog);
  query.oninput = update;
  update();
  onClick("link-copy", async () => {
    address.select();
    try {
      await navigator.clipboard.writeText(address.value);
      note.textContent = "Copied.";
    } catch {
      note.textContent = "The link is selected: copy it with your usual keys.";
    }
  });
  confirmed("link-dialog");
}

/** What a copy would hold of one of the lecturer's files. */
interface Candidate {
  name: string;
  files: GivenFile[];
  remark: string;
  isWanted: boolean;
  /** The predicates that students are to define. */
  hidden?: string[];
}

async function candidate(name: string, store: Store, toplevel: Toplevel): Promise<Candidate> {
  const bytes = (await store.read(name))?.bytes;
  const text = bytes ? roughText(bytes) : "";
  const handout = await handoutOf(name, text, toplevel);
  if (handout.kind === "refused") {
    // Its key cannot be told from the rest, so every rule and every question might be part of it.
    const hidden = [...text.matchAll(MAYBE_KEY)].map((found) => found[1] ?? found[2] ?? "");
    const remark = "left out: it has mistakes, which the transcript shows";
    return { name, files: [], remark, isWanted: false, hidden };
  }
  // A session or a backup may hold the key without its questions.
  const isWanted = !/\.ron$|\.backup-\d+\./i.test(name);
  if (handout.kind === "whole") {
    const remark = hasAnswers(text) ? "may give the key away: it is a sheet with answers" : "";
    return { name, files: bytes ? [{ name, bytes }] : [], remark, isWanted: isWanted && !remark };
  }
  const sheet = { name: name.replace(/(\.[^.]*)?$/, "-sheet.txt"), bytes: utf8(handout.sheet) };
  const files = [sheet, { name, bytes: utf8(handout.clauses) }];
  return { name, files, remark: "as a form and its given clauses, without the key", isWanted, hidden: handout.hidden };
}

/** A recording or a saved knowledge base may repeat a key, so one that speaks of it is not ticked. */
function guardKeys(candidates: Candidate[]): void {
  const hidden = candidates.flatMap((one) => one.hidden ?? []);
  for (const one of candidates.filter((other) => !other.hidden)) {
    const text = one.files.map((file) => roughText(file.bytes)).join();
    const words = new Set(text.match(/[\p{L}\p{N}_]+/gu));
    const found = hidden.find((name) => words.has(name) || (/\W/.test(name) && text.includes(name)));
    if (found !== undefined)
      Object.assign(one, { isWanted: false, remark: `may give the key away: it mentions ${found}` });
  }
}

function pageWith(bundle: Bundle): string {
  const copy = PRISTINE.cloneNode(true) as HTMLElement;
  const slot = copy.querySelector("#bundle");
  // With no `<` in it, nothing in the JSON can end its element.
  if (slot) slot.textContent = JSON.stringify(bundle).replaceAll("<", "\\u003c");
  return `<!DOCTYPE html>\n${copy.outerHTML}\n`;
}

export async function saveCopy(store: Store, toplevel: Toplevel): Promise<void> {
  await toplevel.files.current.settle();
  const names = new Set([toplevel.files.current.name, ...(await store.names())]);
  const candidates = await Promise.all([...names].map((name) => candidate(name, store, toplevel)));
  guardKeys(candidates);
  const row = (one: Candidate): HTMLElement => {
    const box = Object.assign(element("input", ""), { type: "checkbox", checked: one.isWanted });
    box.disabled = one.files.length === 0;
    box.onchange = () => {
      one.isWanted = box.checked;
    };
    return element("label", "", box, element("span", "", one.name, " ", element("small", "", one.remark)));
  };
  byId("copy-files", HTMLElement).replaceChildren(...candidates.map(row));
  if (!(await confirmed("copy-dialog"))) return;
  const title = byId("copy-title", HTMLInputElement).value.trim();
  const chosen = candidates.filter((one) => one.isWanted).flatMap((one) => one.files);
  const files = chosen.map(({ name, bytes }) => ({ name, base64: toBase64(bytes) }));
  const assignment = candidates.find((one) => one.isWanted && one.hidden)?.name;
  download(
    `${usableName(title || "ponens-copy")}.html`,
    pageWith({ title, files, ...(!title && { id: await idOfUntitled(store, assignment) }) }),
  );
}

/** Each has its own, except that a corrected assignment must find the students' answers again. */
async function idOfUntitled(store: Store, assignment: string | undefined): Promise<string> {
  const fresh = Math.random().toString(36).slice(2);
  if (assignment === undefined) return `:${fresh}`;
  const author = (await store.note("author")) ?? fresh;
  await store.setNote("author", author);
  return `:${author}:${assignment}`;
}
