// Lines and clicks, which wait in order until the engine wants one.

import type { Expected, Pace } from "./protocol";

export type Input =
  /** A command or a reply, whichever is wanted. */
  | { kind: "line"; text: string }
  /** What a button does. It breaks off a question, and leaves or quits a script that waits. */
  | { kind: "task"; pace: Pace; command?: string; run(): Promise<unknown> }
  | { kind: "pace"; pace: Pace };

/** What the engine waits for. */
export type Waiting = "command" | "pause" | "port" | Expected;

/** What is left of a command whichever way it is spaced or introduced. */
const gist = (command: string): string => command.replace(/^\s*tell\s|\.\s*$|\s/g, "");

/** A key or a word for the debugger. Any other line ends the query, and is then run. */
const STEERS = /^\s*([a-z?]|creep|skip|up|leap|retry|fail|goals|nodebug|abort|help)?\.?\s*$/i;

export class Inputs {
  private readonly queue: Input[] = [];
  private wake: () => void = () => {};
  /** Absent while the engine works. */
  waiting: Waiting | undefined;
  isStopping = false;
  /** When the engine was given its last input. */
  began = 0;

  constructor(private readonly changed: () => void) {}

  take(input: Input): void {
    this.queue.push(input);
    this.wake();
  }

  /** Puts an input before all the others. */
  interpose(input: Input): void {
    this.queue.unshift(input);
  }

  /** Drops what waits, and gives the lines among it. */
  stop(): string[] {
    const lines = this.queue.splice(0).flatMap((input) => (input.kind === "line" ? input.text : []));
    this.isStopping = true;
    if (this.waiting) this.take({ kind: "pace", pace: "leave" });
    return lines;
  }

  async command(): Promise<Input> {
    const input = await this.next("command");
    this.queue.shift();
    return input;
  }

  /** Nothing, if the question is broken off. */
  async reply(expects: Expected): Promise<string | undefined> {
    const input = await this.next(expects);
    if (input.kind !== "task") this.queue.shift();
    return input.kind === "line" ? input.text : undefined;
  }

  /** A command for the debugger. Nothing, if the query is broken off. */
  async steering(): Promise<string | undefined> {
    const input = await this.next("port");
    const line = input.kind === "line" && STEERS.test(input.text) ? input.text : undefined;
    if (line !== undefined || input.kind === "pace") this.queue.shift();
    return line;
  }

  /** For a script that waits before the command `shown`. Giving that very command runs it, once. */
  async pace(shown: string): Promise<Pace> {
    const input = await this.next("pause");
    const command = input.kind === "line" ? input.text : input.kind === "task" ? input.command : undefined;
    const goesOn = command !== undefined && (!command.trim() || gist(command) === gist(shown));
    if (goesOn || input.kind === "pace") this.queue.shift();
    return goesOn ? "go" : input.kind === "line" ? "leave" : input.pace;
  }

  /** The first input, once there is one. It stays in the queue. */
  private async next(wanted: Waiting): Promise<Input> {
    while (!this.queue[0]) {
      this.waiting = wanted;
      this.changed();
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    [this.waiting, this.isStopping, this.began] = [undefined, false, performance.now()];
    this.changed();
    return this.queue[0];
  }
}
