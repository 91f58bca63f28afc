import { areSame, bytesOf, utf8 } from "./bytes";
import { button, byId, confirmed, download, element, onClick, onFiles } from "./dom";
import { type Listener as FormListener, FormPane } from "./form/pane";
import { correct, formOf, isAnswered } from "./form/sheet";
import type { Outlook } from "./knowledge";
import { FIRST_NAME, holdsClauses, isSheet, lesson, mayBeSheet, quoted, usableName } from "./names";
import { OpenFile } from "./open-file";
import type { Bytes, Role, Underline } from "./protocol";
import type { Source } from "./source";
import type { Store } from "./store";

export interface Listener extends Omit<FormListener, "warn"> {
  /** The editor's file or its text is another. */
  changed(): void;
  load(): void;
  renamed(old: string, name: string): Promise<void>;
  run(command: string): void;
  /** Runs a command that plays or asks something, and so ends any script. */
  begin(command: string): void;
  say(role: Role, message: string): void;
}

const AS_PROLOG = "A name that ends in .pl is read as Prolog reads it.";

/** The pane of the editor: the list of files, and what can be done with them. */
export class Files {
  readonly current: OpenFile;
  private readonly chooser = byId("file", HTMLSelectElement);
  private readonly form: FormPane;
  private drawnMarks = "";

  constructor(
    private readonly store: Store,
    private readonly source: Source,
    private readonly listener: Listener,
  ) {
    const warn = (message: string): void => listener.say("warning", message);
    this.current = new OpenFile(byId("editor", HTMLElement), store, source, {
      changed: () => listener.changed(),
      load: () => this.use(),
      warn,
    });
    this.form = new FormPane(this.current, source, { ...listener, warn });
    this.chooser.onchange = () => this.current.open(this.chooser.value);
    onClick("load", () => this.use());
    onClick("play", async () => {
      await this.current.settle();
      const { name, analysis } = this.current;
      listener.begin(analysis.purpose === "script" ? lesson(name) : `:practice ${quoted(name)}`);
    });
    onClick("new", () => this.create());
    onClick("rename", () => this.rename());
    onClick("download", () => this.download(this.current.name));
    onClick("delete", () => this.remove());
    onFiles("open", false, (files) => this.take(files));
    this.takeDrops();
    addEventListener("focus", () => this.current.settle());
  }

  /** Puts a file in the editor, and makes it if there is none. */
  async edit(name: string): Promise<void> {
    await this.store.write(name, utf8(""), () => false);
    await this.current.open(name);
  }

  async download(name: string): Promise<void> {
    await this.current.settle();
    const unstored = name === this.current.name ? this.current.unstored : undefined;
    const contents = unstored ?? (await this.store.read(name))?.bytes;
    if (contents === undefined) this.listener.say("error", `there is no file ${name} any more`);
    else download(name, contents);
  }

  private use(): void {
    const { name } = this.current;
    const predicate = name
      .replace(/\.[^.]*$/, "")
      .toLowerCase()
      .replace(/\W/g, "_");
    if (this.current.holdsClauses) this.listener.load();
    else if (/\.[ct]sv$/i.test(name))
      this.listener.run(`:import ${quoted(name)} as ${predicate.replace(/^(?![a-z])/, "t")}`);
    else if (/\.ron$/i.test(name)) this.listener.run(`:load ${quoted(name)}`);
  }

  /** Nothing, if the dialog is cancelled. A name with no extension gets that of `suggested`. */
  private async askForName(heading: string, suggested: string, note: string): Promise<string | undefined> {
    const field = byId("name", HTMLInputElement);
    const extension = suggested.match(/\.[^.]*$/)?.[0] ?? "";
    byId("name-heading", HTMLElement).textContent = heading;
    byId("name-note", HTMLElement).textContent = note;
    byId("name-ok", HTMLElement).textContent = heading === "New file" ? "Create" : "OK";
    byId("beginning", HTMLElement).hidden = heading !== "New file";
    field.value = suggested;
    const answer = confirmed("name-dialog");
    field.select();
    if (!(await answer)) return undefined;
    const name = usableName(field.value);
    return name.includes(".") ? name : name + extension;
  }

  private async create(): Promise<void> {
    const [topic, level] = [byId("topic", HTMLSelectElement), byId("level", HTMLSelectElement)];
    topic.replaceChildren(new Option("nothing", ""), new Option("a made-up assignment: a mixture", "*"));
    // The dialog does not wait for these, since the name may be typed at once.
    const option = (one: string): HTMLOptionElement => new Option(`a made-up assignment: ${one}`, one);
    this.source.ask("course").then(({ topics }) => topic.append(...topics.map(option)));
    topic.onchange = () => (level.disabled = !topic.value);
    level.disabled = true;
    const name = await this.askForName("New file", FIRST_NAME, AS_PROLOG);
    if (name === undefined) return;
    const seed = Math.floor(Math.random() * 1e6);
    const text = topic.value && (await this.source.ask("exercise", topic.value, Number(level.value), seed));
    await this.current.open((await this.store.add(name, utf8(text))).name);
    this.current.editor.focus();
  }

  private async rename(note = AS_PROLOG): Promise<void> {
    const old = this.current.name;
    const name = await this.askForName(`Rename ${old}`, old, note);
    if (name === undefined || name === old) return;
    if (await this.current.rename(name)) await this.listener.renamed(old, name);
    else await this.rename(`You have another file called ${name}.`);
  }

  private async remove(): Promise<void> {
    await this.current.settle();
    const { name } = this.current;
    byId("delete-name", HTMLElement).textContent = name;
    if (!(await confirmed("delete-dialog"))) return;
    await this.current.remove();
  }

  /** Adds files from the user's computer. One that has the name of another is kept beside it. */
  async take(files: File[]): Promise<void> {
    await this.current.settle();
    const names: string[] = [];
    for (const file of files) {
      try {
        names.push(await this.takeOne(usableName(file.name), await bytesOf(file)));
      } catch (error) {
        this.listener.say("error", `cannot open ${file.name}: ${error instanceof Error ? error.message : error}`);
      }
    }
    const shown = names.find(isSheet) ?? names.find(holdsClauses) ?? names[0];
    if (shown !== undefined) await this.current.open(shown);
  }

  /** Gives the name that it has here. */
  private async takeOne(wanted: string, bytes: Bytes): Promise<string> {
    const old = await this.store.read(wanted);
    const isSame = old && areSame(old.bytes, bytes);
    const form = old && !isSame && mayBeSheet(wanted) && (await formOf(this.source, bytes));
    if (old && form && !form.questions.some(isAnswered)) {
      const isCorrection = (await formOf(this.source, old.bytes))?.title === form.title;
      const told = isCorrection && (await correct(this.store, this.source, wanted, form));
      if (told) {
        this.listener.say("warning", told);
        return wanted;
      }
    }
    const name = isSame ? wanted : (await this.store.add(wanted, bytes)).name;
    this.listener.say(
      "notice",
      name === wanted ? `opened ${name}` : `opened as ${name}, since you have another ${wanted}`,
    );
    return name;
  }

  private takeDrops(): void {
    const hover = (event: DragEvent, isOver: boolean): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", isOver);
    };
    addEventListener("dragover", (event) => hover(event, true));
    addEventListener("dragleave", (event) => hover(event, false));
    addEventListener("drop", (event) => {
      hover(event, false);
      this.take([...(event.dataTransfer?.files ?? [])]);
    });
  }

  async draw({ editors }: Outlook): Promise<void> {
    const names = await this.store.names();
    const { name, analysis, editor } = this.current;
    const listed = [...new Set([...names, name])];
    if (listed.join("\n") !== [...this.chooser.options].map((option) => option.value).join("\n")) {
      this.chooser.replaceChildren(...listed.map((known) => new Option(known, known)));
    }
    this.chooser.value = name;
    this.chooser.title = name;
    byId("editor", HTMLElement).dataset.file = name;

    const load = byId("load", HTMLButtonElement);
    load.hidden = !this.current.holdsClauses && !/\.(csv|tsv|ron)$/i.test(name);
    load.textContent = /\.[ct]sv$/i.test(name) ? "Import" : "Load";
    const play = byId("play", HTMLButtonElement);
    play.hidden = analysis.purpose === "clauses";
    play.textContent = analysis.purpose === "script" ? "Play" : "Practise";

    let state = editors === name ? "" : "Not in force until you change it or press Load";
    if (!this.current.holdsClauses)
      state = editors === undefined ? "Not a file of clauses" : `Queries use ${editors}, and not this file`;
    if (this.current.sheet?.form && editors !== undefined)
      state = "Queries use the clauses of the question you are at, and your definitions that can be read";
    byId("file-state", HTMLElement).textContent = state;
    this.form.draw();

    // A button that is replaced between the press and the release would miss its click.
    const marks = JSON.stringify(analysis.marks);
    if (marks === this.drawnMarks) return;
    this.drawnMarks = marks;
    const mark = (known: Underline): HTMLElement => {
      const text = `Line ${editor.lineOf(known.from)}: ${known.message}`;
      return element(
        "li",
        known.severity,
        button(text, () => editor.focus(known.from)),
      );
    };
    byId("marks", HTMLElement).replaceChildren(...analysis.marks.map(mark));
  }
}
