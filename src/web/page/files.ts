import { areSame, utf8 } from "./bytes";
import { button, byId, confirmed, download, element, onClick } from "./dom";
import { FIRST_NAME, holdsClauses, quoted, usableName } from "./names";
import { OpenFile } from "./open-file";
import type { Mark, Role, State } from "./protocol";
import type { Source } from "./source";
import type { Store } from "./store";

export interface Listener {
  load(): void;
  /** The file has been deleted. */
  forget(name: string): void;
  run(command: string): void;
  /** Runs a command that plays or asks something, and so ends any script. */
  begin(command: string): void;
  say(role: Role, message: string): void;
}

/** The pane of the editor: the list of files, and what can be done with them. */
export class Files {
  readonly current: OpenFile;
  private readonly chooser = byId("file", HTMLSelectElement);
  private state: State | undefined;

  constructor(
    private readonly store: Store,
    source: Source,
    private readonly listener: Listener,
  ) {
    this.current = new OpenFile(byId("editor", HTMLElement), store, source, {
      changed: () => this.draw(),
      load: () => this.use(),
      warn: (message) => listener.say("warning", message),
    });
    this.chooser.onchange = () => this.current.open(this.chooser.value);
    onClick("load", () => this.use());
    onClick("play", async () => {
      await this.current.settle();
      const verb = this.current.analysis.purpose === "script" ? ":replay --step --fresh" : ":practice";
      listener.begin(`${verb} ${quoted(this.current.name)}`);
    });
    onClick("new", () => this.askForName());
    onClick("download", () => this.download(this.current.name));
    onClick("delete", () => this.remove());
    const picker = byId("picker", HTMLInputElement);
    onClick("open", () => picker.click());
    picker.onchange = () => this.take([...(picker.files ?? [])]).then(() => (picker.value = ""));
    this.takeDrops();
    addEventListener("focus", () => this.current.settle());
  }

  /** Opens the file that was open last, or any, or a new one. */
  async reopen(): Promise<void> {
    const [names, last] = await Promise.all([this.store.names(), this.store.note("open")]);
    const name = names.find((known) => known === last) ?? names[0];
    await (name === undefined ? this.edit(FIRST_NAME) : this.current.open(name));
  }

  /** Puts a file in the editor, and makes it if there is none. */
  async edit(name: string): Promise<void> {
    await this.store.write(name, utf8(""), () => false);
    await this.current.open(name);
  }

  /** Takes in what a command may have changed. */
  update(state: State): Promise<void> {
    this.state = state;
    return this.current.settle();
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
    if (holdsClauses(name)) this.listener.load();
    else if (/\.[ct]sv$/i.test(name))
      this.listener.run(`:import ${quoted(name)} as ${predicate.replace(/^(?![a-z])/, "t")}`);
    else if (/\.ron$/i.test(name)) this.listener.run(`:load ${quoted(name)}`);
  }

  private async askForName(): Promise<void> {
    const field = byId("new-name", HTMLInputElement);
    field.value = FIRST_NAME;
    const answer = confirmed("new-dialog");
    field.select();
    if (!(await answer)) return;
    const name = usableName(field.value);
    const made = await this.store.add(name.includes(".") ? name : `${name}.pon`, utf8(""));
    await this.current.open(made.name);
    this.current.editor.focus();
  }

  private async remove(): Promise<void> {
    await this.current.settle();
    const { name } = this.current;
    byId("delete-name", HTMLElement).textContent = name;
    if (!(await confirmed("delete-dialog"))) return;
    await this.store.remove(name);
    if (this.current.clauses === name) this.current.clauses = undefined;
    this.listener.forget(name);
    await this.reopen();
  }

  /** Adds files from the user's computer. One that has the name of another is kept beside it. */
  async take(files: File[]): Promise<void> {
    await this.current.settle();
    const names: string[] = [];
    for (const file of files) {
      try {
        const [wanted, bytes] = [usableName(file.name), new Uint8Array(await file.arrayBuffer())];
        const old = await this.store.read(wanted);
        const name = old && areSame(old.bytes, bytes) ? wanted : (await this.store.add(wanted, bytes)).name;
        this.listener.say(
          "notice",
          name === wanted ? `opened ${name}` : `opened as ${name}, since you have another ${wanted}`,
        );
        names.push(name);
      } catch (error) {
        this.listener.say("error", `cannot open ${file.name}: ${error instanceof Error ? error.message : error}`);
      }
    }
    const shown = names.find(holdsClauses) ?? names[0];
    if (shown !== undefined) await this.current.open(shown);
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

  private async draw(): Promise<void> {
    const [names, loads] = await Promise.all([this.store.names(), this.store.note("loads")]);
    const { name, version, analysis, editor } = this.current;
    const listed = [...new Set([...names, name])];
    if (listed.join("\n") !== [...this.chooser.options].map((option) => option.value).join("\n")) {
      this.chooser.replaceChildren(...listed.map((known) => new Option(known, known)));
    }
    this.chooser.value = name;
    byId("editor", HTMLElement).dataset.file = name;

    const load = byId("load", HTMLButtonElement);
    load.hidden = !holdsClauses(name) && !/\.(csv|tsv|ron)$/i.test(name);
    load.textContent = /\.[ct]sv$/i.test(name) ? "Import" : "Load";
    const play = byId("play", HTMLButtonElement);
    play.hidden = analysis.purpose === "clauses";
    play.textContent = analysis.purpose === "script" ? "Play" : "Practise";

    const last = loads?.find((known) => known.name === name);
    let state = this.state?.loaded.includes(name) ? "Loaded" : "Not loaded until you press Load";
    if (this.state?.isSetAside) state = "Set aside until the lesson or script ends";
    else if (last?.version !== version) state = "Will be loaded when you next ask";
    else if (last.wasRefused) state = "Not loaded as it stands";
    if (!holdsClauses(name)) {
      const { clauses } = this.current;
      state = clauses && load.hidden ? `Queries use ${clauses}, and not this file` : "";
    }
    byId("file-state", HTMLElement).textContent = state;

    const mark = (known: Mark): HTMLElement => {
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
