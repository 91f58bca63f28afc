import type { Appraisal, Form } from "./form/protocol";
import type { Spawn } from "./module";
import type { Analysis, Bytes, Course, Decoded, Mark, SourceRequest } from "./protocol";

/** Questions about a text. Those that may need a search have a worker to themselves, so that colours never wait. */
export class Source {
  private readonly quick: Answerer;
  private readonly slow: Answerer;
  private slowTurn: Promise<unknown> = Promise.resolve();

  constructor(spawn: Spawn) {
    [this.quick, this.slow] = [new Answerer(spawn), new Answerer(spawn)];
  }

  analyse(name: string, text: string): Promise<Analysis> {
    return this.quick.ask({ request: "analyse", name, text });
  }

  decode(bytes: Bytes): Promise<Decoded> {
    return this.quick.ask({ request: "decode", bytes });
  }

  course(): Promise<Course> {
    return this.quick.ask({ request: "course" });
  }

  exercise(topic: string, level: number, seed: number): Promise<string> {
    return this.quick.ask({ request: "exercise", topic, level, seed });
  }

  form(sheet: string): Promise<Form | null> {
    return this.quick.ask({ request: "form", sheet });
  }

  mistakes(name: string, text: string, isWanted: () => boolean): Promise<Mark[] | null> {
    return this.askIfStill(isWanted, { request: "mistakes", name, text });
  }

  appraise(sheet: string, place: number, isWanted: () => boolean): Promise<Appraisal | null> {
    return this.askIfStill(isWanted, { request: "appraise", sheet, place });
  }

  /** By its turn, more may have been typed. */
  private askIfStill<T>(isWanted: () => boolean, request: SourceRequest): Promise<T | null> {
    const answer = this.slowTurn.then(() => (isWanted() ? this.slow.ask<T>(request) : null)).catch(() => null);
    this.slowTurn = answer;
    return answer;
  }
}

/** A worker that answers in order. It is started when it is first needed. */
class Answerer {
  private worker: Worker | undefined;
  private readonly waiting: { resolve(answer: never): void; reject(error: Error): void }[] = [];

  constructor(private readonly spawn: Spawn) {}

  ask<T>(request: SourceRequest): Promise<T> {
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
