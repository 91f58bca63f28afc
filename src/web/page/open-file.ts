import { utf8 } from "./bytes";
import { leaveDraft } from "./drafts";
import { Editor } from "./editor";
import { holdsClauses } from "./names";
import type { Analysis } from "./protocol";
import type { Source } from "./source";
import type { Store } from "./store";

/** Beyond these sizes a file gets no colours, and is not shown at all. */
const LARGEST_ANALYSED = 300_000;
const LARGEST_SHOWN = 5_000_000;
/** The rest after a key before colours and marks are worked out again. */
const REST_MS = 150;

const UNANALYSED: Analysis = { pieces: [], marks: [], purpose: "clauses" };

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
  /** The last file of clauses in the editor. It stays in force while a sheet or a table is looked at. */
  clauses: string | undefined;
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
        leaveDraft(store, { name: this.name, text: this.editor.text, version: this.version });
    });
    addEventListener("beforeunload", (event) => this.hasWarned && !this.isStored && event.preventDefault());
  }

  /** The editor's text, if the browser has refused to store it. */
  get unstored(): string | undefined {
    return this.isStored ? undefined : this.editor.text;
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
      if (stat && stat.version !== this.version && this.isStored) await this.read(this.name);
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
      await work?.().catch((error) => this.listener.warn(`cannot read the stored files (${error})`));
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
    const text = this.editor.text;
    let stat = await this.store.write(this.name, utf8(text), (old) => old.version === this.version);
    if (!stat) {
      const copy = await this.store.add(this.name, utf8(text));
      this.listener.warn(`${this.name} was changed elsewhere while you typed, so your text is now ${copy.name}`);
      if (this.clauses === this.name) this.clauses = copy.name;
      [this.name, stat] = [copy.name, copy.stat];
      await this.store.setNote("open", this.name);
    }
    this.version = stat.version;
    this.isStored = text === this.editor.text;
    this.hasWarned = false;
  }

  private async read(name: string): Promise<void> {
    const file = await this.store.read(name);
    if (!file) return;
    const decoded =
      file.bytes.length > LARGEST_SHOWN
        ? { refusal: "it is too large for the editor, though it can be loaded" }
        : await this.source.decode(file.bytes);
    // Keys that were typed meanwhile belong to the text that is still in the editor.
    if (!this.isStored) return;
    if ("text" in decoded) this.editor.open(decoded.text);
    else this.editor.open("", `${name} is not shown: ${decoded.refusal}.`);
    [this.name, this.version, this.analysis] = [name, file.stat.version, UNANALYSED];
    if (holdsClauses(name)) this.clauses = name;
    this.store.setNote("open", name);
    this.analyse();
  }

  private async analyse(): Promise<void> {
    const [name, text] = [this.name, this.editor.text];
    const isWanted = holdsClauses(name) && text.length <= LARGEST_ANALYSED;
    const analysis = isWanted ? await this.source.analyse(name, text).catch(() => UNANALYSED) : UNANALYSED;
    if (name !== this.name || text !== this.editor.text) return;
    this.analysis = analysis;
    this.editor.decorate(analysis);
    this.listener.changed();
  }
}
