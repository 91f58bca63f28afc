// Keeping the knowledge base in step with the files: no query may be answered from an earlier text in silence.

import { holdsClauses, quoted } from "./names";
import type { State } from "./protocol";
import type { Load, Store } from "./store";

export interface Commands {
  /** The engine's state, once it has caught up with other tabs. */
  look(): Promise<State>;
  /** Runs a command. Gives the state after it, and whether it showed an error. */
  enter(command: string): Promise<{ state: State; hasErrors: boolean }>;
  warn(message: string): void;
}

export class Loading {
  /** For each file that this tab has loaded, which change to the knowledge base that was. */
  private readonly changes = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly commands: Commands,
  ) {}

  /**
   * Loads each loaded file that has changed, and then the editor's file `name` in place of its last one.
   * `wish` is how the user has asked for `name`, if at all: a file that is loaded by a typed command stays.
   */
  async catchUp(name: string | undefined, wish?: "click" | "typed"): Promise<void> {
    const state = await this.commands.look();
    if (state.isSetAside) return;
    const loads = await this.loads();
    const own = loads.find((load) => load.name === name);
    for (const load of loads.filter((other) => other !== own)) {
      if (load.isEditors && name !== undefined) await this.unload(load.name);
      else if (state.loaded.includes(load.name)) await this.refresh(load);
    }
    if (name === undefined) return;
    // Once its clauses have gone, a file that was loaded by hand is like any other.
    const isEditors = wish !== "typed" && (!own || own.isEditors || !state.loaded.includes(name));
    if (own && !wish && !own.isOnlySaved && own.isEditors === isEditors) await this.refresh(own);
    else await this.load(name, isEditors);
  }

  async unload(name: string): Promise<void> {
    if ((await this.commands.look()).loaded.includes(name)) await this.commands.enter(`:unload ${quoted(name)}`);
    await this.note(name, undefined);
  }

  /** Takes note of what a command has done: of files that it has loaded or saved, and of loads that it has undone. */
  async observe(command: string, state: State, written: ReadonlySet<string>): Promise<void> {
    if (state.isSetAside) return;
    const loads = await this.loads();
    for (const name of state.loaded.filter(holdsClauses)) {
      const earlier = loads.find((load) => load.name === name);
      const stat = earlier && !written.has(name) ? undefined : await this.store.stat(name);
      const [isEditors, isOnlySaved] = [earlier?.isEditors ?? false, written.has(name) && state.loaded.length > 1];
      if (stat) await this.note(name, { name, version: stat.version, isEditors, isOnlySaved });
    }
    for (const [name, change] of /:undo\b/.test(command) ? this.changes : []) {
      const load = loads.find((known) => known.name === name);
      if (load && change > state.changes) await this.note(name, { ...load, version: 0 });
    }
  }

  private async refresh(load: Load): Promise<void> {
    const stat = await this.store.stat(load.name);
    if (stat && stat.version !== load.version) return this.load(load.name, load.isEditors);
    if (load.wasRefused) this.commands.warn(`${load.name} has errors, so its changes are not in force`);
  }

  private async load(name: string, isEditors: boolean): Promise<void> {
    const [stat, before] = await Promise.all([this.store.stat(name), this.commands.look()]);
    // Noted first, so that a file which crashes the engine is not loaded again and again.
    const load = { name, version: stat?.version ?? 0, isEditors };
    await this.note(name, { ...load, wasRefused: true });
    const { state, hasErrors } = await this.commands.enter(`:load ${quoted(name)}`);
    const hasChanged = state.changes > before.changes;
    const wasRefused = hasErrors && !hasChanged;
    if (hasChanged) this.changes.set(name, state.changes);
    await this.note(name, { ...load, wasRefused });
    if (wasRefused && state.loaded.includes(name))
      this.commands.warn(`the earlier clauses of ${name} are still in force`);
  }

  private async loads(): Promise<Load[]> {
    return (await this.store.note("loads")) ?? [];
  }

  private async note(name: string, load: Load | undefined): Promise<void> {
    const others = (await this.loads()).filter((other) => other.name !== name);
    await this.store.setNote("loads", load ? [...others, load] : others);
  }
}
