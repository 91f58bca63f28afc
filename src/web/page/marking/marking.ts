// The dialog `Mark`: from a platform's download to what the platform takes back. The work never leaves the page's memory.

import { areSame, bytesOf } from "../bytes";
import { button, byId, download, element, onClick, onFiles } from "../dom";
import { holdsClauses, stem, usableName } from "../names";
import type { Bytes, Step } from "../protocol";
import { roughText } from "../sharing";
import type { Store } from "../store";
import type { Toplevel } from "../toplevel";
import { counted } from "../words";
import { type Class, countAwaiting, type Problem, type Reply } from "./class";
import { Queue } from "./queue";
import { Table } from "./table";

const MARKS_FILE = /-marks\.csv$/;

function offer(select: HTMLSelectElement, names: string[], chosen: string | undefined): void {
  select.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
}

function list(id: string, problems: Problem[]): void {
  const item = ({ message, file, line, details, hint }: Problem): HTMLElement => {
    const words = [file && `${file}:${line}:`, message, details?.join("; "), hint && `(${hint})`];
    return element("li", "", words.filter(Boolean).join(" "));
  };
  byId(id, HTMLElement).replaceChildren(...problems.map(item));
}

export class Marking {
  private readonly dialog = byId("marking", HTMLDialogElement);
  private readonly assignment = byId("assignment", HTMLSelectElement);
  /** The first marks file. Those of other markers have its name, with a number. */
  private readonly marksFile = byId("marks-file", HTMLSelectElement);
  private readonly progress = byId("marking-progress", HTMLProgressElement);
  private readonly queue = new Queue({ take: (step) => this.take(step), moved: (cell) => this.table?.pointAt(cell) });
  private table: Table | undefined;
  private work: File[] = [];
  /** The page's files as they were when the work was marked. */
  private markedWith = "";
  private isMarking = false;

  constructor(
    private readonly store: Store,
    private readonly toplevel: Toplevel,
  ) {
    onFiles("choose-work", false, (files) => this.mark(files));
    onFiles("add-marks", false, (files) => this.addMarksFiles(files));
    onFiles("fill-sheet", true, ([sheet]) => sheet && this.fill(sheet));
    onClick("get-feedback", () => this.send({ step: "feedback" }, `${stem(this.assignment.value)}-feedback.zip`));
    onClick("get-gradebook", () => this.send({ step: "gradebook" }, `${stem(this.assignment.value)}-gradebook.csv`));
    onClick("get-marks", async () => {
      for (const name of await this.marksFiles()) await toplevel.files.download(name);
    });
    onClick("stop-marking", () => toplevel.stop());
    onClick("close-marking", () => this.dialog.close());
    this.assignment.onchange = () => this.offerMarksFiles().then(() => this.mark(this.work));
    this.marksFile.onchange = () => this.take({ step: "look" });
    this.dialog.ondrop = (event) => {
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.remove("dropping");
      const files = [...(event.dataTransfer?.files ?? [])];
      if (files.length > 0) this.mark(files);
    };
    toplevel.onMarked = (done, all) => {
      Object.assign(this.progress, { max: all, value: done });
      this.say(`Marked ${done} of ${all}`);
    };
  }

  async open(): Promise<void> {
    const { current } = this.toplevel.files;
    await current.settle();
    const assignments: string[] = [];
    for (const name of (await this.store.names()).filter(holdsClauses)) {
      const bytes = (await this.store.read(name))?.bytes;
      if (bytes && /^[^%\n]*:question\s/m.test(roughText(bytes))) assignments.push(name);
    }
    const earlier = this.assignment.value;
    const wanted = this.work.length > 0 ? [earlier, current.name] : [current.name, earlier];
    offer(
      this.assignment,
      assignments,
      wanted.find((name) => assignments.includes(name)),
    );
    if (this.assignment.value !== earlier) await this.offerMarksFiles();
    this.dialog.dataset.stage =
      assignments.length === 0 ? "none" : this.isMarking ? "marking" : this.table ? "marked" : "ready";
    if (!this.dialog.open) this.dialog.showModal();
    // A corrected key must never be shown with the old marks.
    if (this.markedWith !== (await this.versions())) await this.mark(this.work);
    else if (this.table) await this.take({ step: "look" });
  }

  private async offerMarksFiles(): Promise<void> {
    const own = `${stem(this.assignment.value)}-marks.csv`;
    const kept = (await this.store.names()).filter((name) => MARKS_FILE.test(name));
    offer(this.marksFile, [...new Set([own, ...kept])], own);
  }

  private async marksFiles(): Promise<string[]> {
    const first = this.marksFile.value;
    const isOthers = (name: string): boolean => name !== first && name.replace(/-\d+\.csv$/, ".csv") === first;
    return [first, ...(await this.store.names()).filter(isOthers)];
  }

  private async versions(): Promise<string> {
    const names = (await this.store.names()).filter((name) => !/-marks(-\d+)?\.csv$/.test(name));
    const stats = await Promise.all(names.map((name) => this.store.stat(name)));
    return `${this.assignment.value} ${names} ${stats.map((stat) => stat?.version)}`;
  }

  private say(words: string): void {
    byId("marking-state", HTMLElement).textContent = words;
  }

  private async mark(work: File[]): Promise<void> {
    if (this.isMarking || work.length === 0 || !this.assignment.value) return;
    [this.isMarking, this.work, this.table] = [true, work, undefined];
    for (const id of ["marking-problems", "sending-problems"]) list(id, []);
    let reply: Reply | undefined;
    try {
      const [files, marksFiles] = await Promise.all([Promise.all(work.map(bytesOf)), this.marksFiles()]);
      this.markedWith = await this.versions();
      reply = await this.toplevel.inTurn(async () => {
        this.dialog.dataset.stage = "marking";
        this.progress.removeAttribute("value");
        this.say("Reading the work");
        for (const [place, { name }] of work.entries())
          await this.toplevel.mark({ step: "add", name }, [], files[place]);
        return this.toplevel.mark({ step: "mark", assignment: this.assignment.value }, marksFiles);
      });
      list("marking-problems", reply?.problems ?? [{ message: "the marking was broken off; your decisions are kept" }]);
    } catch (error) {
      list("marking-problems", [
        { message: `the work cannot be read (${error}); choose a zip or files, and no folder` },
      ]);
    }
    this.isMarking = false;
    this.dialog.dataset.stage = reply?.answer.kind === "class" ? "marked" : "ready";
    if (reply?.answer.kind !== "class") return this.say("");
    this.table = new Table(reply.answer, (cell) => this.queue.go(cell));
    this.draw(reply.answer);
    this.queue.begin(reply.answer);
  }

  private draw(marked: Class): void {
    const { students, layout } = marked;
    const waiting = countAwaiting(marked);
    const left =
      waiting === 0 ? "Every answer has its mark." : `${waiting} answer${waiting === 1 ? " awaits" : "s await"} you.`;
    this.say(`${counted(students.length, "student")}, ${layout}. ${left}`);
    this.table?.draw(marked);
  }

  private async take(step: Step, bytes?: Bytes): Promise<Reply | undefined> {
    const marksFiles = await this.marksFiles();
    const reply = await this.toplevel.inTurn(() => this.toplevel.mark(step, marksFiles, bytes));
    if (reply?.answer.kind === "class" || step.step === "look") list("marking-problems", reply?.problems ?? []);
    if (reply?.answer.kind === "class") {
      // What was downloaded before is out of date.
      list("sending-problems", []);
      this.draw(reply.answer);
      this.queue.update(reply.answer);
    }
    return reply;
  }

  private async addMarksFiles(files: File[]): Promise<void> {
    const problems: Problem[] = [];
    for (const file of files) {
      const bytes = await bytesOf(file);
      const reply = await this.take({ step: "check", name: file.name }, bytes);
      problems.push(...(reply?.problems ?? []).map(({ message }) => ({ message })));
      const kept = await Promise.all((await this.marksFiles()).map((name) => this.store.read(name)));
      const isKnown = kept.some((one) => one && areSame(one.bytes, bytes));
      if (reply?.answer.kind === "done" && !isKnown) await this.store.add(this.marksFile.value, bytes);
    }
    await this.take({ step: "look" });
    list("sending-problems", problems);
  }

  private async send(step: Step, name: string, bytes?: Bytes): Promise<Reply | undefined> {
    const reply = await this.take(step, bytes);
    list("sending-problems", reply?.problems ?? []);
    if (reply?.answer.kind === "done") download(name, reply.bytes);
    return reply;
  }

  private async fill(sheet: File, column?: string): Promise<void> {
    const step: Step = { step: "fill", name: sheet.name, ...(column !== undefined && { column }) };
    const reply = await this.send(step, `${usableName(stem(sheet.name))}-filled.csv`, await bytesOf(sheet));
    if (reply?.answer.kind !== "columns") return;
    const columns = reply.answer.titles.map((title) => button(title, () => this.fill(sheet, title)));
    const question = element("li", "offer", `Which column of ${sheet.name} takes the marks?`, ...columns);
    byId("sending-problems", HTMLElement).replaceChildren(question);
    columns[0]?.focus();
  }
}
