// The dialogue: lines and clicks go to the engine in order, and its questions come back to the prompt.

import { Actions } from "./actions";
import { button, byId, element, onClick } from "./dom";
import { Engine, lossInWords } from "./engine";
import { Files } from "./files";
import { InForce } from "./in-force";
import { type Input, Inputs, type Waiting } from "./inputs";
import { Knowledge, type Outlook } from "./knowledge";
import type { Reply } from "./marking/class";
import type { Spawn } from "./module";
import { lesson } from "./names";
import { Prompt } from "./prompt";
import type { Bytes, Completions, Expected, Handout, Pace, PortStop, Step, UserRequest } from "./protocol";
import type { Source } from "./source";
import type { Store } from "./store";
import { Transcript } from "./transcript";

const PLACEHOLDERS: Record<Waiting, string> = {
  command: "ask, tell or :help",
  pause: "Enter runs it",
  port: "Enter creeps; h lists the other keys",
  yesOrNo: "yes, no, unknown or why",
  value: "a value, unknown or why",
  input: "your reply",
  answer: "the next line of your answer",
  continuation: "the rest of it",
};

/** These are never meant as a reply. */
const BEGINS_ANOTHER = /^\s*:(replay( +--\w+)* +[^-\s]|practice\b)/;

/** How long work goes on before the page says so. */
const PATIENCE_MS = 400;

export class Toplevel {
  readonly transcript = new Transcript({
    run: (command) => this.run(command),
    play: (name) => this.begin(lesson(name)),
    startAgain: () => this.run(this.knowledge.state.derivation?.command ?? ""),
  });
  readonly files: Files;
  readonly prompt: Prompt;
  private readonly engine: Engine;
  private readonly knowledge: Knowledge;
  private readonly inputs = new Inputs(() => this.draw());
  private readonly actions = new Actions({
    run: (command) => this.run(command),
    reply: (line) => this.type(line),
    pace: (pace) => this.take({ kind: "pace", pace }),
    endScript: () => this.schedule(() => this.endScript()),
  });
  private readonly inForce = new InForce({
    list: (source) => this.schedule(() => this.knowledge.list(source)),
    takeOut: (source) => this.schedule(() => this.knowledge.takeOut(source)),
  });
  private readonly stopButton = onClick("stop", () => this.stop());
  private readonly promptSwitch = onClick("prolog", () => {
    const isProlog = !this.outlook.isProlog;
    this.schedule(() => this.knowledge.setPrompt(isProlog));
    this.prompt.invite();
  });
  outlook: Outlook = { rows: [], isOutdated: false, isProlog: false, editors: undefined };
  private refreshing = Promise.resolve();
  /** While presenting, the last file that was loaded so that its clauses have numbers. */
  private presented: { name?: string } | undefined;
  /** Is told how far the marking of a class has come. */
  onMarked: (done: number, all: number) => void = () => {};
  private readonly written = new Set<string>();

  constructor(
    spawn: Spawn,
    private readonly store: Store,
    source: Source,
  ) {
    this.engine = new Engine(spawn, store, {
      show: (blocks) => this.transcript.show(blocks),
      reply: (request) => this.reply(request),
      wrote: (name) => this.written.add(name),
      lost: (loss, canRestart) =>
        this.transcript.say(loss.cause === "stopped" ? "notice" : "error", lossInWords(loss, canRestart)),
    });
    this.prompt = new Prompt(store, { enter: (line) => this.type(line), complete: (text) => this.complete(text) });
    this.files = new Files(store, source, {
      changed: () => this.refresh(),
      load: () => this.inOwnSession(() => this.knowledge.catchUp("afresh")),
      renamed: (old, name) => this.knowledge.renamed(old, name),
      run: (command) => this.run(command),
      begin: (command) => this.begin(command),
      say: (role, message) => this.transcript.say(role, message),
      handout: (name) => this.handout(name),
      tryOut: (predicate) => this.suggestQuery(predicate),
    });
    this.knowledge = new Knowledge(
      this.engine,
      store,
      this.files.current,
      this.transcript,
      () => this.inputs.isStopping,
    );
  }

  /** Takes inputs for as long as the page is open. */
  async serve(): Promise<never> {
    await this.knowledge.open();
    for (;;) {
      await this.files.current.settle();
      await this.refresh();
      const input = await this.inputs.command();
      this.knowledge.again = undefined;
      try {
        if (input.kind === "line") await this.enterLine(input.text);
        else if (input.kind === "task") await input.run();
        await this.offerDownloads();
        await this.knowledge.number();
      } catch (error) {
        this.transcript.say("error", String(error));
      }
      if (!this.knowledge.state.isSetAside) this.transcript.hideGiven();
    }
  }

  /** Takes a line as though it were typed. */
  type(text: string): void {
    const isShown = this.inputs.waiting === "pause" && text.trim() === this.transcript.lastCommand;
    if (BEGINS_ANOTHER.test(text) && this.isAsking && !isShown) this.begin(text);
    else this.take({ kind: "line", text });
  }

  run(command: string): void {
    this.take({ kind: "task", pace: "leave", command, run: () => this.enterLine(command) });
  }

  /** Runs a command in the user's own session. A script that is under way ends first. */
  begin(command: string): void {
    this.inOwnSession(() => this.enterLine(command));
    this.prompt.invite();
  }

  async handout(name: string): Promise<Handout> {
    const result = await this.inTurn(() => this.engine.order({ order: "handout", name }));
    return result.request === "handout" ? result.handout : { kind: "refused" };
  }

  /** One step of marking a class, which must be run `inTurn`. There is no reply if the engine was started again. */
  async mark(step: Step, marksFiles: string[], bytes?: Bytes): Promise<Reply | undefined> {
    const result = await this.engine.order({ order: "marking", step, marksFiles }, bytes);
    for (const name of marksFiles) this.written.delete(name);
    return result.request === "marking" ? { ...result, bytes: this.engine.bytes } : undefined;
  }

  /** Runs `work` once the stored session is open, and all before it is done. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve) => this.schedule(() => work().then(resolve)));
  }

  /** Whether a search runs, or waits for a reply. */
  get isSearching(): boolean {
    return !["command", "pause", "answer"].includes(this.inputs.waiting ?? "");
  }

  /** Whether a question or a script waits for the user. */
  private get isAsking(): boolean {
    return this.inputs.waiting !== undefined && this.inputs.waiting !== "command";
  }

  /** Whether the arrows of a presentation have anything to do. */
  get hasSteps(): boolean {
    const { derivation, last, isPaused } = this.knowledge.state;
    return (
      this.inputs.waiting === "pause" ||
      this.inputs.waiting === "port" ||
      isPaused ||
      (!this.outlook.isOutdated && Boolean(derivation ?? last?.hasMore))
    );
  }

  stop(): void {
    if (this.inputs.waiting === "command") return;
    if (!this.inputs.waiting) this.engine.insist();
    this.prompt.putBack(this.inputs.stop());
    this.prompt.focus();
  }

  present(isOn: boolean): void {
    this.presented = isOn ? {} : undefined;
    this.prompt.focus();
    this.refresh();
  }

  /** The right arrow of a presentation. At the end it does nothing. */
  forward(): void {
    if (this.transcript.isLookingBack) this.transcript.follow();
    else if (this.inputs.waiting === "pause") this.take({ kind: "pace", pace: "go" });
    else if (this.inputs.waiting === "port") this.type("creep");
    else if (!this.isAsking) {
      this.schedule(async () => {
        const { derivation, isPaused, last } = this.knowledge.state;
        if (derivation?.canGoOn) await this.enterLine(":next");
        else if (isPaused) await this.enterLine(":replay --step");
        else if (last?.hasMore) await this.enterLine(":more");
      });
    }
  }

  /** The left arrow. A script cannot run backwards, so there the transcript goes back instead. */
  backward(): void {
    if (!this.knowledge.state.derivation || this.isAsking) this.transcript.lookBack();
    else this.schedule(async () => this.knowledge.state.derivation?.canGoBack && this.enterLine(":back"));
  }

  private schedule(run: () => Promise<unknown>, pace: Pace = "leave"): void {
    this.take({ kind: "task", pace, run });
  }

  /** For what concerns the user's own clauses, which a script may have set aside. */
  private inOwnSession(run: () => Promise<unknown>): void {
    this.schedule(async () => {
      await this.endScript();
      await run();
    }, "quit");
  }

  private take(input: Input): void {
    this.transcript.follow();
    this.inputs.take(input);
  }

  /** Begins a query about `name/arity`, whose arguments are left to be typed over. */
  private suggestQuery(predicate: string): void {
    const [, name, arity] = predicate.match(/^(.*)\/(\d+)$/) ?? [];
    const variables = Array.from({ length: Number(arity) }, (_, place) => "XYZW"[place] ?? `X${place}`).join(", ");
    const [ask, period] = this.files.current.isProlog ? ["", "."] : ["ask ", ""];
    const start = variables ? `${ask}${name}(` : `${ask}${name}`;
    this.inOwnSession(async () => {});
    this.prompt.suggest(
      `${start}${variables && `${variables})`}${period}`,
      start.length,
      start.length + variables.length,
    );
  }

  private async enterLine(text: string): Promise<void> {
    if (BEGINS_ANOTHER.test(text) && text.includes(":replay")) this.transcript.closeDerivation();
    if (!text.trim() && !this.knowledge.state.derivation) return;
    if (!(await this.knowledge.command(text))) this.prompt.putBack([text]);
  }

  private async offerDownloads(): Promise<void> {
    for (const name of this.written) {
      if (!(await this.store.stat(name))) continue;
      const save = button(`Download ${name}`, () => this.files.download(name));
      this.transcript.append(element("div", "offer", save));
    }
    this.written.clear();
  }

  private async endScript(): Promise<void> {
    if (!this.knowledge.state.isPaused) return;
    this.inputs.interpose({ kind: "pace", pace: "quit" });
    await this.knowledge.enter(":replay --step");
  }

  private complete(text: string): Promise<Completions | undefined> {
    if (this.isAsking) return Promise.resolve(undefined);
    return this.inTurn(async () => {
      if (this.outlook.isOutdated && (text.includes(" ") || !text.startsWith(":"))) await this.knowledge.catchUp();
      const result = await this.engine.order({ order: "complete", text });
      return result.request === "completions" ? result : undefined;
    });
  }

  private async reply(request: UserRequest): Promise<unknown> {
    switch (request.request) {
      case "line":
        return this.line(request.prompt, request.expects);
      case "pause":
        return this.inputs.isStopping ? "leave" : this.inputs.pace(this.transcript.lastCommand);
      case "port":
        return this.port(request);
      case "progress":
        this.showProgress(request.work);
        return this.inputs.isStopping;
      case "marked":
        this.onMarked(request.done, request.all);
        return this.inputs.isStopping;
      case "edit":
        await this.files.edit(request.name);
        this.transcript.say("notice", `${request.name} is in the editor`);
        this.files.current.editor.focus();
        return null;
    }
  }

  private async line(prompt: string, expects: Expected): Promise<string | undefined> {
    if (this.inputs.isStopping) return undefined;
    const write = this.transcript.ask(prompt);
    const reply = await this.inputs.reply(expects);
    if (reply !== undefined) write(reply);
    return reply;
  }

  /** Waits at a port of the debugger, with the current clause marked if the editor has it as it was loaded. */
  private async port({ clause }: PortStop): Promise<string | undefined> {
    if (this.inputs.isStopping) return undefined;
    const { name, editor } = this.files.current;
    await this.refresh();
    if (clause?.[0] === name && !this.outlook.isOutdated) editor.markClause(clause[1]);
    const line = await this.inputs.steering();
    editor.markClause(undefined);
    return line;
  }

  private showProgress(work: string): void {
    const spent = performance.now() - this.inputs.began;
    if (spent < PATIENCE_MS || this.inputs.waiting) return;
    byId("progress", HTMLElement).textContent = `${work}, ${Math.floor(spent / 1000)} s`;
  }

  /** Works out what the next command will meet, and shows that. */
  private refresh(): Promise<void> {
    const look = async (): Promise<void> => {
      this.outlook = await this.knowledge.outlook();
      await this.files.draw(this.outlook);
      this.drawOutlook();
      const { name, analysis, isAnalysed } = this.files.current;
      if (this.presented && this.presented.name !== name && isAnalysed && this.inputs.waiting === "command") {
        this.presented = { name };
        // Loading a script would give its results away.
        if (this.outlook.isOutdated && analysis.purpose === "clauses") this.schedule(() => this.knowledge.catchUp());
      }
    };
    // The editor reports a store that cannot be read.
    this.refreshing = this.refreshing.then(look).catch(() => {});
    return this.refreshing;
  }

  private drawOutlook(): void {
    const { rows, isOutdated, isProlog } = this.outlook;
    const { waiting } = this.inputs;
    this.inForce.draw(this.transcript.hasGiven ? undefined : rows);
    this.transcript.derivation.isOutdated = isOutdated && !this.transcript.hasGiven;
    this.promptSwitch.ariaPressed = String(isProlog && !this.transcript.hasGiven);
    this.promptSwitch.disabled = this.transcript.hasGiven;
    if (waiting === "command") {
      const label = this.knowledge.state.prompt.replace(/(ponens>|\?-) $/, isProlog ? "?- " : "ponens> ");
      this.prompt.label(label, isProlog ? "a goal, or :help prolog" : PLACEHOLDERS.command);
    } else if (waiting) this.prompt.label("> ", PLACEHOLDERS[waiting]);
  }

  private draw(): void {
    const { waiting } = this.inputs;
    this.stopButton.disabled = waiting === "command";
    document.body.dataset.waiting = waiting ?? "nothing";
    if (!waiting) {
      this.transcript.startCommand();
      return;
    }
    byId("progress", HTMLElement).textContent = "";
    this.drawOutlook();
    // The keyboard must not be left on a button that has gone.
    const hasKeyboard = this.actions.draw(waiting, this.knowledge.state, this.knowledge.again);
    if (!hasKeyboard && document.activeElement === document.body) this.prompt.invite();
  }
}
