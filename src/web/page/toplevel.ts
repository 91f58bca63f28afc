// The dialogue: lines and clicks go to the engine in order, and its questions come back to the prompt.

import { button, byId, element, onClick } from "./dom";
import { Engine, type Loss } from "./engine";
import { Files } from "./files";
import { Loading } from "./loading";
import type { Spawn } from "./module";
import { quoted } from "./names";
import { Prompt } from "./prompt";
import type { Completions, Expected, Handout, Order, Pace, State, UserRequest } from "./protocol";
import type { Source } from "./source";
import type { Store } from "./store";
import { Transcript } from "./transcript";

type Input =
  /** A command or a reply, whichever is wanted. */
  | { kind: "line"; text: string }
  /** What a button does. It breaks off a question, and leaves or quits a script that waits. */
  | { kind: "task"; pace: Pace; run(): Promise<unknown> }
  | { kind: "pace"; pace: Pace };

/** What the engine waits for. */
type Waiting = "command" | "pause" | Expected;

const REPLIES: Partial<Record<Waiting, string[]>> = {
  yesOrNo: ["yes", "no", "unknown", "why"],
  value: ["unknown", "why"],
  answer: [":hint", ":back", ":list", ":skip", ":stop"],
};

const PLACEHOLDERS: Record<Waiting, string> = {
  command: "ask, tell or :help",
  pause: "Enter runs it",
  yesOrNo: "yes, no, unknown or why",
  value: "a value, unknown or why",
  input: "your reply",
  answer: "the next line of your answer",
  continuation: "the rest of it",
};

/** These have no use for the clauses in the editor. */
const NEEDS_NO_CLAUSES = /^\s*(:(help|replay|practice|edit|unload|undo|redo)\b|$)/;

/** These are never meant as a reply. */
const BEGINS_ANOTHER = /^\s*:(replay( +--\w+)* +[^-\s]|practice\b)/;

/** How long work goes on before the page says so. */
const PATIENCE_MS = 400;

function lossInWords(loss: Loss): string {
  switch (loss.cause) {
    case "stopped":
      return "stopped, so the result is unknown";
    case "memory":
      return "the browser has no more memory to give, so the result is unknown";
    case "panic":
      return `ponens has a bug, which broke off that command (${loss.message})`;
  }
}

export class Toplevel {
  readonly transcript = new Transcript((command) => this.run(command));
  readonly files: Files;
  readonly prompt: Prompt;
  private readonly engine: Engine;
  private readonly loading: Loading;
  private readonly stopButton = onClick("stop", () => this.stop());
  private readonly inputs: Input[] = [];
  private wake: () => void = () => {};
  private state: State = {
    prompt: "ponens> ",
    isStepping: false,
    hasMore: false,
    isPaused: false,
    isSetAside: false,
    changes: 0,
    loaded: [],
  };
  /** Absent while the engine works. */
  private waiting: Waiting | undefined;
  private isStopping = false;
  private began = 0;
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
      lost: (loss, canRestart) => {
        const next = canRestart
          ? "your clauses are safe"
          : "your files can still be downloaded; try reloading the page";
        this.transcript.say(loss.cause === "stopped" ? "notice" : "error", `${lossInWords(loss)}; ${next}`);
      },
    });
    this.loading = new Loading(store, {
      look: () => this.carryOut({ order: "look" }),
      enter: async (command) => {
        const errors = this.transcript.errors;
        await this.enter(command);
        return { state: this.state, hasErrors: this.transcript.errors > errors };
      },
      warn: (message) => this.transcript.say("warning", message),
    });
    this.prompt = new Prompt(store, { enter: (line) => this.type(line), complete: (text) => this.complete(text) });
    this.files = new Files(store, source, {
      load: () => this.inOwnSession(() => this.load("click")),
      forget: (name) => this.inOwnSession(() => this.loading.unload(name)),
      run: (command) => this.run(command),
      begin: (command) => this.begin(command),
      say: (role, message) => this.transcript.say(role, message),
    });
  }

  /** Takes inputs for as long as the page is open. */
  async serve(): Promise<never> {
    const opened = await this.engine.opened;
    if (opened.request === "ready") this.state = opened;
    await this.files.update(this.state);
    for (;;) {
      await this.nextInput("command");
      const input = this.inputs.shift();
      try {
        if (input?.kind === "line") await this.enterLine(input.text);
        else if (input?.kind === "task") await input.run();
      } catch (error) {
        this.transcript.say("error", String(error));
      }
      await this.files.update(this.state);
    }
  }

  /** Takes a line as though it were typed. */
  type(text: string): void {
    if (BEGINS_ANOTHER.test(text) && this.isAsking) this.begin(text);
    else this.take({ kind: "line", text });
  }

  run(command: string): void {
    this.schedule(() => this.enter(command));
  }

  /** Runs a command that asks about the clauses in the editor. */
  query(command: string): void {
    this.inOwnSession(async () => {
      const { clauses } = this.files.current;
      if (clauses !== undefined && !this.state.loaded.includes(clauses)) await this.load("click");
      await this.enterLine(command);
    });
    this.prompt.invite();
  }

  /** Runs a command that plays or asks something. A script that is under way ends first. */
  begin(command: string): void {
    this.inOwnSession(() => this.enter(command));
    this.prompt.invite();
    // A phone has no room for the editor beside a lesson.
    const editorButton = byId("show-editor", HTMLButtonElement);
    if (matchMedia("(max-width: 760px)").matches && editorButton.ariaPressed === "true") editorButton.click();
  }

  async handout(name: string): Promise<Handout> {
    const result = await this.inTurn(() => this.engine.order({ order: "handout", name }));
    return result.request === "handout" ? result.handout : { kind: "refused" };
  }

  /** Whether Stop has anything to stop. */
  private get isBusy(): boolean {
    return this.waiting !== "command";
  }

  get isWorking(): boolean {
    return this.waiting === undefined;
  }

  /** Whether a question or a script waits for the user. */
  private get isAsking(): boolean {
    return this.isBusy && !this.isWorking;
  }

  stop(): void {
    if (!this.isBusy) return;
    for (const input of this.inputs.splice(0)) {
      if (input.kind === "line" && this.prompt.isEmpty) this.prompt.set(input.text);
    }
    this.isStopping = true;
    if (this.waiting) this.take({ kind: "pace", pace: "leave" });
    else this.engine.insist();
    this.prompt.focus();
  }

  /** The right arrow of a presentation. */
  forward(): void {
    if (this.transcript.isLookingBack) this.transcript.follow();
    else if (this.waiting === "pause") this.take({ kind: "pace", pace: "go" });
    else if (this.isAsking) return;
    else if (this.state.isStepping) this.run(":next");
    else if (this.state.isPaused) this.run(":replay --step");
    else if (this.state.hasMore) this.run(":more");
  }

  /** The left arrow. A script cannot run backwards, so there the transcript goes back instead. */
  backward(): void {
    if (this.state.isStepping && !this.isAsking) this.run(":back");
    else this.transcript.lookBack();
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

  private inTurn<T>(run: () => Promise<T>): Promise<T> {
    return new Promise((resolve) => this.schedule(() => run().then(resolve)));
  }

  private take(input: Input): void {
    this.inputs.push(input);
    this.transcript.follow();
    this.wake();
  }

  /** The first input, once there is one. It stays in the queue. */
  private async nextInput(wanted: Waiting): Promise<Input> {
    while (!this.inputs[0]) {
      this.draw(wanted);
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    this.draw(undefined);
    [this.isStopping, this.began] = [false, performance.now()];
    return this.inputs[0];
  }

  private async enterLine(text: string): Promise<void> {
    if (!text.trim() && !this.state.isStepping) return;
    const isLoad = text.trim() === `:load ${quoted(this.files.current.clauses ?? "")}`;
    if (isLoad && !this.state.isSetAside) return this.load("typed");
    await this.loadFor(text);
    if (!this.isStopping) await this.enter(text);
  }

  private async loadFor(command: string): Promise<void> {
    if (!NEEDS_NO_CLAUSES.test(command) && !this.state.isPaused) await this.load();
  }

  private async load(wish?: "click" | "typed"): Promise<void> {
    await this.files.current.settle();
    await this.loading.catchUp(this.files.current.clauses, wish);
  }

  private async carryOut(order: Order): Promise<State> {
    const result = await this.engine.order(order);
    if (result.request === "ready") this.state = result;
    return this.state;
  }

  private async enter(text: string): Promise<void> {
    await this.files.current.settle();
    await this.carryOut({ order: "enter", text, columns: this.transcript.columns() });
    await this.loading.observe(text, this.state, this.written);
    for (const name of this.written) {
      if (!(await this.store.stat(name))) continue;
      const save = button(`Download ${name}`, () => this.files.download(name));
      this.transcript.append(element("div", "offer", save));
    }
    this.written.clear();
  }

  private async endScript(): Promise<void> {
    if (!this.state.isPaused) return;
    this.inputs.unshift({ kind: "pace", pace: "quit" });
    await this.enter(":replay --step");
  }

  private complete(text: string): Promise<Completions | undefined> {
    if (this.isAsking) return Promise.resolve(undefined);
    return this.inTurn(async () => {
      if (text.includes(" ") || !text.startsWith(":")) await this.loadFor(text);
      const result = await this.engine.order({ order: "complete", text });
      return result.request === "completions" ? result : undefined;
    });
  }

  private async reply(request: UserRequest): Promise<unknown> {
    switch (request.request) {
      case "line":
        return this.line(request.prompt, request.expects);
      case "pause":
        return this.pace();
      case "progress":
        this.showProgress(request.work);
        return this.isStopping;
      case "edit":
        await this.files.edit(request.name);
        this.files.current.editor.focus();
        return null;
    }
  }

  private async line(prompt: string, expects: Expected): Promise<string | null> {
    if (this.isStopping) return null;
    const write = this.transcript.ask(prompt);
    const input = await this.nextInput(expects);
    if (input.kind !== "task") this.inputs.shift();
    if (input.kind !== "line") return null;
    write(input.text);
    return input.text;
  }

  private async pace(): Promise<Pace> {
    if (this.isStopping) return "leave";
    const input = await this.nextInput("pause");
    const isBlank = input.kind === "line" && !input.text.trim();
    if (isBlank || input.kind === "pace") this.inputs.shift();
    return input.kind !== "line" ? input.pace : isBlank ? "go" : "leave";
  }

  private showProgress(work: string): void {
    const spent = performance.now() - this.began;
    if (spent < PATIENCE_MS || this.waiting) return;
    byId("progress", HTMLElement).textContent = `${work}, ${Math.floor(spent / 1000)} s`;
  }

  private draw(waiting: Waiting | undefined): void {
    this.waiting = waiting;
    this.stopButton.disabled = !this.isBusy;
    document.body.dataset.waiting = waiting ?? "nothing";
    if (!waiting) return;
    byId("progress", HTMLElement).textContent = "";
    this.prompt.label(waiting === "command" ? this.state.prompt : "> ", PLACEHOLDERS[waiting]);
    const bar = byId("actions", HTMLElement);
    const buttons = this.actions(waiting).map(([text, act]) => button(text, act));
    const focused = bar.contains(document.activeElement) ? document.activeElement?.textContent : undefined;
    bar.replaceChildren(...buttons);
    // The keyboard must not be left on a button that has gone.
    const successor = buttons.find((made) => made.textContent === focused);
    if (successor) successor.focus();
    else if (document.activeElement === document.body) this.prompt.invite();
  }

  /** The likely next inputs, for a pointer or a finger. */
  private actions(waiting: Waiting): [text: string, act: () => void][] {
    const paced = (pace: Pace) => (): void => this.take({ kind: "pace", pace });
    const running = (command: string) => (): void => this.run(command);
    if (waiting === "pause") {
      return [
        ["Run it", paced("go")],
        ["Try things myself", paced("leave")],
        ["End", paced("quit")],
      ];
    }
    if (waiting !== "command") return (REPLIES[waiting] ?? []).map((reply) => [reply, () => this.type(reply)]);
    const actions: [string, () => void][] = [];
    if (this.state.isPaused) {
      actions.push(["Resume", running(":replay --step")], ["End", () => this.schedule(() => this.endScript())]);
    }
    if (this.state.isStepping) {
      actions.push(["Next", running(":next")], ["Back", running(":back")]);
      actions.push(["Finish", running(":run")], ["Leave", running(":stop")]);
    }
    if (this.state.hasMore) actions.push(["More answers", running(":more")]);
    return actions;
  }
}
