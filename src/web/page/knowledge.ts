// The knowledge base as the page sees it. Every command goes through here, so each meets the text that is on the screen.

import type { Engine } from "./engine";
import { type Row, rowsOf } from "./in-force";
import { heldFiles, Loading, type Seen } from "./loading";
import { quoted, stem } from "./names";
import type { OpenFile } from "./open-file";
import type { ClauseSource, Order, State } from "./protocol";
import type { Store } from "./store";
import type { Transcript } from "./transcript";

/** These have no use for the clauses in the editor. */
const NEEDS_NO_CLAUSES = /^\s*:(help|practice|edit|undo|redo|stop|replay\b.* --fresh)\b[^\n]*$/;
/** These go on with a derivation, as a command, a number or a typed step; and these with a query's answers. */
const NEEDS_DERIVATION = /^\s*([\d .]*$|:?(next|back|run|choose|select)( |$)|[γg]\d+ *:|yes\b|□|<-|←|C\d* *= *[{C]|\{)/;
const NEEDS_ANSWERS = /^\s*(;|:?(more|how|derivation|mirror)( +\d+)?\.?)\s*$/;
/** A line that only loads or plays one file, with its name. */
const RUNS_A_FILE = /^\s*(?::?load +|\[|consult\(|:(replay) +(?:--step +)?)["']?([^"'\],]+?)["']?[\])]?\.?\s*$/;

/** What the next command will meet. */
export interface Outlook {
  rows: Row[];
  /** Whether files will be loaded or taken out first. */
  isOutdated: boolean;
  isProlog: boolean;
  /** The file that the editor puts in force. */
  editors: string | undefined;
}

export class Knowledge {
  state: State = {
    prompt: "ponens> ",
    isProlog: false,
    derivation: null,
    last: null,
    isPaused: false,
    isSetAside: false,
    revision: 0,
    sources: [],
    loaded: [],
  };
  /** The command that begins anew what a change of the clauses has just ended. */
  again: string | undefined;
  private readonly loading: Loading;
  /** The editor's file, if the user has taken it out of force. Changing it puts it back. */
  private takenOut: { name: string; version: number | undefined } | undefined;
  private numbered = "";

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
    private readonly current: OpenFile,
    private readonly transcript: Transcript,
    private readonly isStopping: () => boolean,
  ) {
    this.loading = new Loading(store, transcript, { carryOut: (order) => this.carryOut(order), isStopping });
  }

  async open(): Promise<void> {
    const opened = await this.engine.opened;
    if (opened.request === "ready") this.state = opened;
    await this.loading.observe("", this.state, new Map(), await this.editors());
  }

  async outlook(): Promise<Outlook> {
    const editors = await this.editors();
    const plan = await this.loading.plan(this.state, editors);
    const isOutdated = plan.load.length > 0 || plan.unload.some((name) => heldFiles(this.state).includes(name));
    return { rows: rowsOf(this.state, plan), isOutdated, isProlog: await this.wantsProlog(), editors };
  }

  /** Runs a command on the text as it is now. Returns false if Stop came before its turn. */
  async command(text: string): Promise<boolean> {
    const { derivation, last } = this.state;
    if (!NEEDS_NO_CLAUSES.test(text)) {
      const [, replays, named] = text.match(RUNS_A_FILE) ?? [];
      const editors = await this.editors();
      // Its directives and commands must not run twice.
      const runsEditors = editors !== undefined && (named === editors || named === stem(editors));
      if (runsEditors && replays) await this.setTakenOut(editors);
      await this.catchUp(runsEditors ? "leave" : undefined);
    }
    if (this.isStopping()) return false;
    if (derivation && !this.state.derivation && NEEDS_DERIVATION.test(text)) this.again = derivation.command;
    else if (last && !this.state.last && NEEDS_ANSWERS.test(text)) {
      this.transcript.say("notice", "the clauses have changed, so those answers are out of date");
      this.again = `ask ${last.query}`;
    } else await this.enter(text);
    return true;
  }

  /** Loads what has changed. The editor's file is loaded `afresh` in any case, or is left to the next command. */
  async catchUp(editorsFile?: "afresh" | "leave"): Promise<void> {
    await this.current.settle();
    await this.carryOut({ order: "look" });
    if (this.state.isSetAside) return;
    if (editorsFile === "afresh") this.takenOut = undefined;
    const [editors, isProlog] = [await this.editors(), await this.wantsProlog()];
    await this.setPrompt(isProlog);
    const plan = await this.loading.plan(this.state, editors, editorsFile === "afresh");
    if (editorsFile === "leave") plan.load = plan.load.filter((load) => load.name !== editors);
    this.transcript.beginEntry();
    await this.loading.carryOut(plan);
  }

  /** Runs a command on the knowledge base as it stands. */
  async enter(text: string): Promise<void> {
    await this.current.settle();
    const before = this.state;
    const { state, seen } = await this.carryOut({ order: "enter", text, columns: this.transcript.columns() });
    if (before.isSetAside || state.isSetAside) return;
    const gone = heldFiles(before).filter((name) => !heldFiles(state).includes(name));
    if (/^\s*:?unload\b/.test(text)) for (const name of gone) await this.noteTakenOut(name);
    if (this.takenOut && heldFiles(this.state).includes(this.takenOut.name)) this.takenOut = undefined;
    const editors = await this.editors();
    await this.loading.observe(text, this.state, seen, editors);
    if (editors === undefined) return;
    if (/^\s*:?clear\.?\s*$/m.test(text)) {
      await this.loading.amend(editors, { version: 0 });
      this.transcript.say("notice", `${editors} is in the editor, so it stays in force; its × above takes it out`);
    } else if (gone.includes(editors) && !/^\s*:?undo\b/.test(text)) {
      // A program may retract every clause of its file, and that must last.
      await this.loading.amend(editors, { wasEmpty: true });
    }
  }

  async list(source: ClauseSource): Promise<void> {
    await this.catchUp();
    this.transcript.say("input", source.kind === "file" ? `In force from ${source.name}` : `What was ${source.kind}`);
    await this.carryOut({ order: "list", source });
  }

  async takeOut(source: ClauseSource): Promise<void> {
    if (source.kind !== "file") return void (await this.carryOut({ order: "takeOut", source }));
    // As a command, it can be undone.
    if (heldFiles(this.state).includes(source.name)) return this.enter(`:unload ${quoted(source.name)}`);
    await this.noteTakenOut(source.name);
    this.transcript.say("notice", `took out ${source.name}`);
  }

  renamed(old: string, name: string): Promise<void> {
    return this.loading.rename(old, name);
  }

  /** Holds until another file is put in the editor. */
  async setPrompt(isProlog: boolean): Promise<void> {
    if (isProlog !== this.state.isProlog) await this.carryOut({ order: "prompt", isProlog });
    const name = this.current.clauses;
    if (name === undefined || this.state.isSetAside || (await this.store.note("promptFor")) === name) return;
    await this.store.setNote("promptFor", name);
  }

  /** Puts the numbers that they have now beside the clauses in the editor. */
  async number(): Promise<void> {
    const { name, version, editor, isSmall } = this.current;
    const key = `${name} ${version} ${this.state.revision}`;
    if (key === this.numbered || this.state.isSetAside || !isSmall) return;
    this.numbered = key;
    const text = editor.text;
    const isHeld = heldFiles(this.state).includes(name);
    const result = isHeld ? await this.engine.order({ order: "numbers", name, text }) : undefined;
    if (editor.text === text) editor.number(result?.request === "numbers" ? result.numbers : []);
  }

  private async noteTakenOut(name: string): Promise<void> {
    if (name === (await this.editors())) await this.setTakenOut(name);
    await this.loading.amend(name, { isTakenOut: true });
  }

  private async setTakenOut(name: string): Promise<void> {
    this.takenOut = { name, version: (await this.store.stat(name))?.version };
  }

  /** The file that the editor puts in force. While a table or a picture is looked at, that is the one before it. */
  private async editors(): Promise<string | undefined> {
    const earlier = async () => (await this.loading.loads()).find((load) => load.isEditors)?.name;
    const name = this.current.clauses ?? (this.current.sheet ? undefined : await earlier());
    const stat = name === undefined ? undefined : await this.store.stat(name);
    if (this.takenOut?.name !== name || this.takenOut?.version !== stat?.version) this.takenOut = undefined;
    return stat && !this.takenOut ? name : undefined;
  }

  private async wantsProlog(): Promise<boolean> {
    const [name, chosenFor] = [this.current.clauses, await this.store.note("promptFor")];
    if (name === undefined || name === chosenFor || this.state.isSetAside) return this.state.isProlog;
    // With no note, the prompt may have been set by hand.
    return this.current.isProlog || (chosenFor === undefined && this.state.isProlog);
  }

  private async carryOut(order: Order): Promise<{ state: State; seen: Seen }> {
    const before = this.state;
    const result = await this.engine.order(order);
    if (result.request === "ready") this.state = result;
    const { derivation, revision, isSetAside } = this.state;
    if (!derivation) this.transcript.closeDerivation();
    if (before.derivation && !derivation && revision !== before.revision && isSetAside === before.isSetAside) {
      this.again = before.derivation.command;
    } else if (derivation) this.again = undefined;
    return { state: this.state, seen: this.engine.seen };
  }
}
