// The answers that await a person, one at a time, beside the question and its key. Any other answer can be brought here too.

import { button, byId, onClick } from "../dom";
import type { Mark, Step } from "../protocol";
import { type Cell, type Class, countAwaiting, inWords, type Reply } from "./class";
import { UploadView } from "./uploads";

export interface Listener {
  /** A new table has been drawn by the time that this ends. */
  take(step: Step): Promise<Reply | undefined>;
  moved(cell: Cell | undefined): void;
}

const keyOf = ({ student, question }: Cell): string => `${student} ${question}`;
const fill = (id: string, text: string): void => byId(id, HTMLElement).replaceChildren(text);

export class Queue {
  private readonly points = byId("points", HTMLInputElement);
  private readonly comment = byId("comment", HTMLTextAreaElement);
  private readonly forAll = byId("for-all", HTMLInputElement);
  private readonly upload = new UploadView(byId("upload", HTMLElement));
  private class: Class = { layout: "", questions: [], students: [] };
  private current: Cell | undefined;
  private readonly visited: Cell[] = [];
  /** What was typed for an answer, and left undecided. */
  private readonly drafts = new Map<string, [points: string, comment: string]>();
  /** The question at which the queue reached the present student. */
  private entered = 0;
  private isDeciding = false;

  constructor(private readonly listener: Listener) {
    onClick("decide", () => this.decide(this.points.value.trim() || undefined));
    onClick("undecide", () => this.decide(""));
    onClick("skip", () => this.skip());
    onClick("previous", () => this.goBack());
    const panel = byId("queue", HTMLElement);
    panel.oninput = () => this.current && this.drafts.set(keyOf(this.current), [this.points.value, this.comment.value]);
    panel.onkeydown = (event) => {
      const isEntered = event.key === "Enter" && !event.shiftKey && !event.isComposing;
      if (isEntered && !(event.target instanceof HTMLInputElement || event.target === this.comment)) return;
      if (isEntered) this.decide(this.points.value.trim() || undefined);
      else if (event.key === "PageDown") this.skip();
      else if (event.key === "PageUp") this.goBack();
      else return;
      event.preventDefault();
    };
  }

  /** Begins with the first answer that awaits a person. */
  begin(marked: Class): void {
    this.class = marked;
    this.drafts.clear();
    this.visited.length = 0;
    this.current = undefined;
    this.upload.clear();
    this.show(this.awaiting()[0]);
  }

  update(marked: Class): void {
    this.class = marked;
    if (!this.isDeciding) this.show(this.current);
  }

  go(cell: Cell | undefined): void {
    if (this.current) this.visited.push(this.current);
    this.show(cell);
  }

  private markOf({ student, question }: Cell): Mark | undefined {
    return this.class.students[student]?.marks[question];
  }

  /** A key shared by answers that can be decided together. Work with a note may have unread parts, so it stands alone. */
  private likeness(cell: Cell): string {
    const mark = this.markOf(cell);
    if (!mark || this.class.students[cell.student]?.notes.length) return keyOf(cell);
    return JSON.stringify([cell.question, mark.answer, mark.machine.reason, mark.status, mark.points, mark.comment]);
  }

  private alike(cell: Cell): number[] {
    const own = this.likeness(cell);
    return [...this.class.students.keys()].filter((student) => this.likeness({ ...cell, student }) === own);
  }

  /** The first of each kind, question by question. */
  private awaiting(): Cell[] {
    const first = new Map<string, Cell>();
    for (const question of this.class.questions.keys()) {
      for (const student of this.class.students.keys()) {
        const cell = { student, question };
        if (this.markOf(cell)?.status !== "set_aside") continue;
        const likeness = this.likeness(cell);
        if (!first.has(likeness)) first.set(likeness, cell);
      }
    }
    return [...first.values()];
  }

  private following({ student, question }: Cell): Cell | undefined {
    const all = this.awaiting();
    // A PDF or a photograph is read once, for all its answers.
    const own = all.find((one) => one.student === student && one.question > question);
    if (own && this.class.students[student]?.notes.length) return own;
    const from = this.class.students[student]?.notes.length ? this.entered : question;
    return all.find((one) => one.question > from || (one.question === from && one.student > student)) ?? all[0];
  }

  private skip(): void {
    if (this.current && !this.isDeciding) this.go(this.following(this.current));
  }

  private goBack(): void {
    if (this.visited.length > 0 && !this.isDeciding) this.show(this.visited.pop());
  }

  /** Empty `points` take a decision back. */
  private async decide(points: string | undefined): Promise<void> {
    const cell = this.current;
    if (!cell || this.isDeciding) return;
    if (points === undefined) return fill("refusal", "Type the points first.");
    const students = this.forAll.checked ? this.alike(cell) : [cell.student];
    const comment = points && this.comment.value.trim();
    // Typing is blocked until the next answer is shown, or it would be taken for that one.
    this.isDeciding = this.points.readOnly = this.comment.readOnly = true;
    const reply = await this.listener.take({ step: "decide", students, question: cell.question, points, comment });
    this.isDeciding = this.points.readOnly = this.comment.readOnly = false;
    if (reply?.answer.kind !== "class") {
      this.points.select();
      return fill("refusal", `Not decided: ${reply?.problems.at(-1)?.message ?? "the engine was started again"}.`);
    }
    this.drafts.delete(keyOf(cell));
    this.go(points ? this.following(cell) : cell);
  }

  private show(cell: Cell | undefined): void {
    if (cell?.student !== this.current?.student) {
      this.upload.clear();
      this.entered = cell?.question ?? 0;
    }
    this.current = cell;
    this.listener.moved(cell);
    const left = this.awaiting().length;
    const together = countAwaiting(this.class) > left ? ", with identical answers together" : "";
    fill("queue-heading", left === 0 ? "Nothing awaits you" : `${left} to decide${together}`);
    byId("previous", HTMLButtonElement).disabled = this.visited.length === 0;
    byId("skip", HTMLButtonElement).disabled = !cell || left === 0;
    const [student, question] = cell ? [this.class.students[cell.student], this.class.questions[cell.question]] : [];
    const mark = cell && this.markOf(cell);
    byId("decision", HTMLElement).hidden = !mark;
    byId("no-decision", HTMLElement).hidden = Boolean(mark);
    if (!cell || !student || !question || !mark) {
      byId("queue-heading", HTMLElement).focus();
      return;
    }

    fill("asked-label", question.label);
    fill("asked", question.wording.join("\n"));
    fill("asked-clauses", question.clauses.join("\n"));
    byId("asked-given", HTMLElement).hidden = question.clauses.length === 0;
    // The column is too narrow to line remarks up.
    fill("key", question.key.join("\n").replace(/(\S) {3,}/g, "$1  "));
    fill("whose", student.name);
    const { status, reason, written } = mark.machine;
    const isDecided = mark.status === "decided";
    const machine = status === "set_aside" ? "set aside" : `marked ${inWords(status)}`;
    const verdict = isDecided ? `Decided by a person; it had been ${machine}` : `It was ${machine}`;
    fill(
      "verdict",
      `${verdict}: ${reason}${written && written !== mark.answer.split("\n")[0] ? `\nat: ${written}` : ""}`,
    );
    // The files have buttons here.
    fill("given-answer", mark.listsFiles ? "" : mark.answer);
    fill("out-of", `of ${question.outOf}`);
    fill("refusal", "");

    const others = this.alike(cell).filter((other) => other !== cell.student);
    const names = others.map((other) => this.class.students[other]?.name);
    byId("alike", HTMLElement).hidden = others.length === 0;
    fill("alike-words", `${names.slice(0, 3).join(", ")}${names.length > 3 ? ` and ${names.length - 3} more` : ""}`);
    this.forAll.checked = status === "set_aside";
    byId("undecide", HTMLElement).hidden = !isDecided;
    [this.points.value, this.comment.value] = this.drafts.get(keyOf(cell)) ?? [
      isDecided ? String(mark.points) : "",
      mark.comment,
    ];

    const open = async (file: number): Promise<void> => {
      const reply = await this.listener.take({ step: "read", student: cell.student, file });
      if (reply && this.current?.student === cell.student) this.upload.show(student.files[file] ?? "", reply);
    };
    byId("uploads", HTMLElement).replaceChildren(...student.files.map((name, file) => button(name, () => open(file))));
    const unread = student.files.findIndex((name) => student.notes.some((note) => note.includes(name)));
    if (unread >= 0 && status === "set_aside" && !this.upload.isShown) open(unread);
    this.points.focus();
    this.points.select();
  }
}
