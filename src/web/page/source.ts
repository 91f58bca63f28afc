import type { Spawn } from "./module";
import type { Analysis, Bytes, Course, Decoded, SourceRequest } from "./protocol";

/** Questions about a text, which a worker of their own answers in order. */
export class Source {
  private worker: Worker | undefined;
  private readonly waiting: { resolve(answer: never): void; reject(error: Error): void }[] = [];

  constructor(private readonly spawn: Spawn) {}

  analyse(name: string, text: string): Promise<Analysis> {
    return this.ask({ request: "analyse", name, text });
  }

  decode(bytes: Bytes): Promise<Decoded> {
    return this.ask({ request: "decode", bytes });
  }

  course(): Promise<Course> {
    return this.ask({ request: "course" });
  }

  private ask<T>(request: SourceRequest): Promise<T> {
    this.worker ??= this.start();
    this.worker.postMessage(request);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  private start(): Worker {
    const worker = this.spawn("source");
    worker.onmessage = (event) => this.waiting.shift()?.resolve(event.data as never);
    worker.onerror = (event) => {
      worker.terminate();
      this.worker = undefined;
      for (const asker of this.waiting.splice(0)) asker.reject(new Error(event.message));
    };
    return worker;
  }
}
