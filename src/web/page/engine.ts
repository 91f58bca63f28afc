import type { Seen } from "./loading";
import type { Spawn } from "./module";
import type { Block, Bytes, FileRequest, FromToplevel, Order, Reply, Request, Result, UserRequest } from "./protocol";
import { SESSION_FILE, type Stat, type Store } from "./store";

/** Why a worker was given up. */
export type Loss = { cause: "stopped" | "memory" } | { cause: "panic"; message: string };

export function lossInWords(loss: Loss, canRestart: boolean): string {
  const next = canRestart ? "your clauses are safe" : "your files can still be downloaded; try reloading the page";
  switch (loss.cause) {
    case "stopped":
      return `stopped, so the result is unknown; ${next}`;
    case "memory":
      return `the browser has no more memory to give, so the result is unknown; ${next}`;
    case "panic":
      return `ponens has a bug, which broke off that command (${loss.message}); ${next}`;
  }
}

export interface User {
  show(blocks: Block[]): void;
  reply(request: UserRequest): Promise<unknown>;
  /** A command has written this file. */
  wrote(name: string): void;
  lost(loss: Loss, canRestart: boolean): void;
}

/** How long the toplevel may take no notice of Stop. */
const PATIENCE_MS = 1500;

/**
 * The toplevel in its worker. Every change is stored before it is acknowledged, so a worker that crashes or does not
 * stop can be replaced by one that opens the stored session.
 */
export class Engine {
  private worker: Worker;
  private finish: (result: Result) => void = () => {};
  private giveOrder: ((reply: Reply) => void) | undefined;
  private hasStarted = false;
  private watchdog: number | undefined;
  /** The files that the last order has looked at, and has not written. */
  seen: Seen = new Map();
  /** The bytes that came with the last result. */
  bytes: Bytes = new Uint8Array();
  /** Ends once the stored session has been opened. */
  readonly opened: Promise<Result>;

  constructor(
    private readonly spawn: Spawn,
    private readonly store: Store,
    private readonly user: User,
  ) {
    this.worker = this.start();
    this.opened = this.result();
  }

  /** The last order must have ended. */
  order(order: Order, bytes?: Bytes): Promise<Result> {
    this.seen = new Map();
    this.giveOrder?.({ value: order, bytes });
    return this.result();
  }

  /** Replaces the worker, unless its order ends or comes to a question soon. */
  insist(): void {
    this.watchdog ??= window.setTimeout(() => this.restart({ cause: "stopped" }), PATIENCE_MS);
  }

  private relent(): void {
    clearTimeout(this.watchdog);
    this.watchdog = undefined;
  }

  private result(): Promise<Result> {
    return new Promise((resolve) => {
      this.finish = resolve;
    });
  }

  private start(): Worker {
    const worker = this.spawn("toplevel");
    worker.onerror = (event) => this.restart({ cause: "panic", message: event.message });
    worker.onmessage = async ({ data }: MessageEvent<FromToplevel>) => {
      this.user.show(data.blocks);
      if ("crash" in data) {
        const message = data.crash.panic;
        // No one block of memory can be larger than 2 GB here.
        const isMemory = message === undefined || message.endsWith("capacity overflow");
        this.restart(isMemory ? { cause: "memory" } : { cause: "panic", message });
      } else {
        worker.postMessage(await this.serve(data.request, data.bytes));
      }
    };
    return worker;
  }

  private restart(loss: Loss): void {
    this.relent();
    this.worker.onmessage = null;
    this.worker.terminate();
    // One that could not even open the session would fail again.
    this.user.lost(loss, this.hasStarted);
    if (this.hasStarted) this.worker = this.start();
    this.hasStarted = false;
  }

  private async serve(request: Request | FileRequest, bytes: Bytes): Promise<Reply> {
    switch (request.request) {
      case "ready":
      case "completions":
      case "numbers":
      case "handout":
      case "marking":
        this.relent();
        this.bytes = bytes;
        this.hasStarted = true;
        return new Promise((resolve) => {
          this.giveOrder = resolve;
          this.finish(request);
        });
      case "line":
      case "pause":
      case "port":
        this.relent();
        return { value: await this.user.reply(request) };
      case "progress":
      case "marked":
      case "edit":
        return { value: await this.user.reply(request) };
      default: {
        const reply = await this.store.serve(request, bytes);
        if (request.request === "list" || request.name === SESSION_FILE) return reply;
        if (request.request === "write") this.user.wrote(request.name);
        if (request.request !== "stat" && request.request !== "read") this.seen.delete(request.name);
        else this.seen.set(request.name, (reply.value as { done?: Stat }).done?.version ?? 0);
        return reply;
      }
    }
  }
}
