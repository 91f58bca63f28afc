import { areSame, utf8 } from "./bytes";
import { leaveDraft } from "./drafts";
import { Editor } from "./editor";

import { FIRST_NAME, holdsClauses, isProgramOfSheet, isProlog, isSheet, mayBeSheet, programOf } from "./names";
import type { Analysis, Form } from "./protocol";
import type { Source } from "./source";
import type { Store } from "./store";

/** Beyond these sizes a file gets no colours, and is not shown at all. */
const LARGEST_ANALYSED = 300_000;
const LARGEST_SHOWN = 5_000_000;
/** The rest after a key before colours and marks are worked out again. */
const REST_MS = 150;

const UNANALYSED: Analysis = { pieces: [], marks: [], purpose: "clauses", needsOthers: false };

export interface Listener {
  changed(): void;
  load(): void;
  warn(message: string): void;
}

/** The file in the editor. Each key that is typed in it is stored at once. */
export class OpenFile {
  readonly editor: Editor;
  name = "";
  /** That of the stored file which the editor's text is, or grew from. */
  version = 0;
  analysis = UNANALYSED;
  /** The file that queries are about: this one, a sheet's program, or the last before a table or a picture. */
  clauses: string | undefined;
  /** For a sheet, the form that it is, and the text from which that was read. */
  sheet: { text: string; form: Form | null } | undefined;
  /** The question of the form that the student is at. */
  private question = 0;
  /** The editor has only `\n`, so the file's own line end is put back when it is stored. */
  private lineEnd = "\n";
  private isStored = true;
  private hasWarned = false;
  private rest: number | undefined;
  /** Storing, opening and catching up take turns. */
  private turn: Promise<void> = Promise.resolve();

  constructor(
    parent: HTMLElement,
    private readonly store: Store,
    private readonly source: Source,
    private readonly listener: Listener,
  ) {
    this.editor = new Editor(parent, { edited: () => this.edited(), load: () => listener.load() });
    addEventListener("pagehide", (event) => {
      // A page that is only put to sleep goes on with its own write.
      if (!this.isStored && !event.persisted)
        leaveDraft(store, { name: this.name, text: this.contents, version: this.version });
    });
    addEventListener("beforeunload", (event) => this.hasWarned && !this.isStored && event.preventDefault());
  }

  /** The editor's text, if the browser has refused to store it. */
  get unstored(): string | undefined {
    return this.isStored ? undefined : this.contents;
  }

  get holdsClauses(): boolean {
    return holdsClauses(this.name) && !this.sheet;
  }

  /** Whether it gets colours, marks and clause numbers. */
  get isSmall(): boolean {
    return this.holdsClauses && this.editor.length <= LARGEST_ANALYSED;
  }

  get isAnalysed(): boolean {
    return this.analysis !== UNANALYSED;
  }

  /** Whether queries about its clauses are Prolog's. */
  get isProlog(): boolean {
    const form = this.sheet?.form;
    return form ? Boolean(form.sections[this.section]?.isProlog) : isProlog(this.clauses ?? "");
  }

  private get section(): number {
    return this.sheet?.form?.questions[this.question]?.section ?? 0;
  }

  /** Puts in force the section that has this question of the form. */
  goTo(question: number): Promise<void> {
    this.question = question;
    return this.inTurn();
  }

  private get contents(): string {
    return this.editor.text.replaceAll("\n", this.lineEnd);
  }

  /** Returns false if the name is taken. */
  async rename(name: string): Promise<boolean> {
    let isDone = false;
    await this.inTurn(async () => {
      isDone = this.isStored && (await this.store.rename(this.name, name));
      if (!isDone) return;
      await this.removePrograms();
      if (this.clauses === this.name) this.clauses = undefined;
      this.editor.rename(name);
      [this.name, this.version] = [name, (await this.store.stat(name))?.version ?? 0];
      await this.read(name);
    });
    return isDone;
  }

  remove(): Promise<void> {
    return this.inTurn(async () => {
      await this.store.remove(this.name);
      await this.removePrograms();
      this.isStored = true;
      await this.readAny();
    });
  }

  /** Opens the file that was open last, or any, or a new one. */
  reopen(): Promise<void> {
    return this.inTurn(() => this.readAny());
  }

  open(name: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.isStored) await this.read(name);
      else this.listener.warn(`${this.name} stays open, since it is not stored; download it first`);
    });
  }

  /** Ends once the editor and the stored file agree, whichever of them had changed. */
  settle(): Promise<void> {
    return this.inTurn(async () => {
      const stat = await this.store.stat(this.name);
      if (!this.name || !this.isStored || (stat?.version ?? 0) === this.version) return;
      if (stat) return this.read(this.name);
      this.listener.warn(`another tab has deleted or renamed ${this.name}`);
      await this.readAny();
    });
  }

  private inTurn(work?: () => Promise<void>): Promise<void> {
    this.turn = this.turn.then(async () => {
      try {
        await this.write();
      } catch (error) {
        if (!this.hasWarned) this.listener.warn(`${this.name} could not be stored (${error}); download it to keep it`);
        this.hasWarned = true;
      }
      try {
        await work?.();
        await this.readForm();
      } catch (error) {
        this.listener.warn(`cannot read the stored files (${error})`);
      }
      this.listener.changed();
    });
    return this.turn;
  }

  private edited(): void {
    this.isStored = false;
    this.inTurn();
    clearTimeout(this.rest);
    this.rest = window.setTimeout(() => this.analyse(), REST_MS);
  }

  private async write(): Promise<void> {
    if (this.isStored) return;
    const text = this.contents;
    let stat = await this.store.write(this.name, utf8(text), (old) => old.version === this.version);
    if (!stat) {
      const copy = await this.store.add(this.name, utf8(text));
      this.listener.warn(`${this.name} was changed elsewhere while you typed, so your text is now ${copy.name}`);
      if (this.clauses === this.name) this.clauses = copy.name;
      [this.name, stat] = [copy.name, copy.stat];
      this.editor.rename(this.name);
      await this.store.setNote("open", this.name);
    }
    this.version = stat.version;
    this.isStored = text === this.contents;
    this.hasWarned = false;
  }

  private async readAny(): Promise<void> {
    const [names, last] = await Promise.all([this.store.names(), this.store.note("open")]);
    if (!names.includes(this.clauses ?? "")) this.clauses = undefined;
    const name = names.find((known) => known === last) ?? names[0] ?? (await this.store.add(FIRST_NAME, utf8(""))).name;
    await this.read(name);
  }

  private async read(name: string): Promise<void> {
    const file = await this.store.read(name);
    if (!file) return;
    const decoded =
      file.bytes.length > LARGEST_SHOWN
        ? { refusal: "it is too large for the editor, though it can be loaded" }
        : await this.source.ask("decode", file.bytes);
    const text = "text" in decoded && mayBeSheet(name) ? decoded.text.replace(/\r\n?/g, "\n") : "";
    const form = text && text.length <= LARGEST_ANALYSED ? await this.source.ask("form", text) : null;
    const earlier = isProgramOfSheet(this.clauses ?? "") ? undefined : this.clauses;
    const clauses = holdsClauses(name) ? name : earlier;
    // Keys that were typed meanwhile belong to the text that is still in the editor.
    if (!this.isStored) return;
    if ("text" in decoded) this.editor.open(name, decoded.text);
    else this.editor.open(name, "", `${name} is not shown: ${decoded.refusal}.`);
    if (name !== this.name) this.question = 0;
    this.sheet = form || isSheet(name) ? { text, form } : undefined;
    [this.name, this.version, this.analysis] = [name, file.stat.version, UNANALYSED];
    const firstEnd = file.bytes.indexOf(0x0a);
    // In UTF-16, a zero stands between the two.
    const hasReturn = file.bytes.subarray(Math.max(0, firstEnd - 2), Math.max(0, firstEnd)).includes(0x0d);
    [this.clauses, this.lineEnd] = [clauses, hasReturn ? "\r\n" : "\n"];
    this.store.setNote("open", name);
    this.analyse();
  }

  /** A sheet's clauses and definitions are kept as a file, so that they come into force as any others do. */
  private async readForm(): Promise<void> {
    if (!this.sheet) return;
    const text = this.editor.text;
    if (this.sheet.text !== text) this.sheet = { text, form: await this.source.ask("form", text) };
    const section = this.sheet.form?.sections[this.section];
    this.clauses = section && programOf(this.name, this.section);
    if (!section || !this.clauses || !this.isStored) return;
    const [bytes, old] = [utf8(section.program), await this.store.read(this.clauses)];
    if (!old || !areSame(old.bytes, bytes)) await this.store.write(this.clauses, bytes, () => true);
  }

  private async removePrograms(): Promise<void> {
    for (const section of this.sheet?.form?.sections.keys() ?? [])
      await this.store.remove(programOf(this.name, section));
  }

  private async analyse(): Promise<void> {
    const [name, text] = [this.name, this.editor.text];
    const analysis = this.isSmall ? await this.source.ask("analyse", name, text).catch(() => UNANALYSED) : UNANALYSED;
    const isCurrent = (): boolean => name === this.name && text === this.editor.text;
    const show = (shown: Analysis): void => {
      if (!isCurrent()) return;
      this.analysis = shown;
      this.editor.decorate(shown);
      this.listener.changed();
    };
    show(analysis);
    const { purpose, needsOthers, marks } = analysis;
    if (purpose !== "assignment" || needsOthers || marks.some((mark) => mark.severity === "error")) return;
    const mistakes = await this.source.askSlowly(isCurrent, "mistakes", name, text);
    if (mistakes?.length) show({ ...analysis, marks: [...mistakes, ...marks] });
  }
}
