import type { Spawn } from "./module";
import type { Analysis, Appraisal, Bytes, Course, Decoded, Form, Underline } from "./protocol";

/** The functions of ../source.rs and ../assignments.rs. Each returns its result as JSON. */
interface Functions {
  analyse(name: string, text: string): Analysis;
  decode(bytes: Bytes): Decoded;
  course(): Course;
  mistakes(name: string, text: string): Underline[];
  exercise(topic: string, level: number, seed: number): string;
  form(sheet: string): Form | null;
  appraise(sheet: string, place: number): Appraisal | null;
}

export type Name = keyof Functions;
type Call<N extends Name> = [name: N, ...Parameters<Functions[N]>];
type Answer<N extends Name> = ReturnType<Functions[N]>;

/** Questions about a text. Those that may need a search have a worker to themselves, so that colours never wait. */
export class Source {
  private readonly quick: Answerer;
  private readonly slow: Answerer;
  private slowTurn: Promise<unknown> = Promise.resolve();

  constructor(spawn: Spawn) {
    [this.quick, this.slow] = [new Answerer(spawn), new Answerer(spawn)];
  }

  ask<N extends Name>(...call: Call<N>): Promise<Answer<N>> {
    return this.quick.ask(call);
  }

  /** For a question that may need a search. It is dropped if, when its turn comes, it is no longer wanted. */
  askSlowly<N extends Name>(isWanted: () => boolean, ...call: Call<N>): Promise<Answer<N> | null> {
    const answer = this.slowTurn.then(() => (isWanted() ? this.slow.ask(call) : null)).catch(() => null);
    this.slowTurn = answer;
    return answer;
  }
}

/** A worker that answers in order. It is started when it is first needed. */
class Answerer {
  private worker: Worker | undefined;
  private readonly waiting: { resolve(answer: never): void; reject(error: Error): void }[] = [];

  constructor(private readonly spawn: Spawn) {}

  ask<N extends Name>(call: Call<N>): Promise<Answer<N>> {
    this.worker ??= this.start();
    this.worker.postMessage(call);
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
