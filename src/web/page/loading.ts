// Keeping the knowledge base in step with the files, so that no query is answered from an earlier text.
//
// The files in force are the editor's, those that a command has loaded, and whatever these load in turn. Loading may
// run directives, so it waits for the next command. Until then, the plan says what that command will meet.

import { holdsClauses, quoted } from "./names";
import type { Order, State } from "./protocol";
import type { Load, Store } from "./store";
import type { Transcript } from "./transcript";

/** The version of each file that an order has looked at, or 0 for one that was missing. */
export type Seen = Map<string, number>;

export interface Commands {
  /** Gives the state after the order, and what it has looked at. */
  carryOut(order: Order): Promise<{ state: State; seen: Seen }>;
  isStopping(): boolean;
}

/** What must happen before the next command. */
export interface Plan {
  unload: string[];
  load: Load[];
  /** The loads that are in force as they are. */
  stay: Load[];
  /** The loads that `:undo` or `:redo` may bring back. */
  dormant: Load[];
}

export const filesOf = (load: Load): string[] => [load.name, ...(load.parts ?? [])];

export function heldFiles(state: State): string[] {
  return state.sources.flatMap((source) => (source.kind === "file" ? source.name : []));
}

export class Loading {
  constructor(
    private readonly store: Store,
    private readonly transcript: Transcript,
    private readonly commands: Commands,
  ) {}

  /** `editors` is the file that the editor puts in force, if any. With `afresh`, it is loaded even if it is unchanged. */
  async plan(state: State, editors: string | undefined, afresh = false): Promise<Plan> {
    const plan: Plan = { unload: [], load: [], stay: [], dormant: [] };
    if (state.isSetAside) return plan;
    const held = heldFiles(state);
    for (const load of await this.loads()) {
      const isHeld = filesOf(load).some((name) => held.includes(name));
      // `:undo` brings back a file that was taken out. Until the next command, the files that it loaded wait for that.
      const isInForce = load.isTakenOut ? held.includes(load.name) : isHeld || load.wasRefused || load.wasEmpty;
      const isOwn = load.name === editors;
      const isWanted = isOwn || !load.isEditors;
      // Release 2 kept the earlier clauses of a file that it refused, and only a part of one that it saved.
      const isPartial = (load.wasRefused && held.includes(load.name)) || (isOwn && load.isOnlySaved);
      const isCurrent = !isPartial && !(isOwn && afresh) && (await this.isCurrent(load));
      if (isCurrent && isWanted && isInForce) plan.stay.push(load);
      else if (isCurrent && !isInForce && !isHeld && !isOwn) plan.dormant.push(load);
      else {
        plan.unload.push(...filesOf(load));
        const canLoad = (holdsClauses(load.name) || load.imports) && (await this.store.stat(load.name));
        if (isWanted && isInForce && canLoad) plan.load.push(load);
      }
    }
    if (editors !== undefined && ![...plan.stay, ...plan.load].some((load) => load.name === editors)) {
      plan.load.push({ name: editors, version: 0, isEditors: true });
    }
    const staying = plan.stay.flatMap(filesOf);
    plan.unload = plan.unload.filter((name) => !staying.includes(name));
    return plan;
  }

  async carryOut({ unload, load, stay, dormant }: Plan): Promise<void> {
    if (unload.length + load.length > 0) {
      if (unload.length > 0) await this.replace(unload, []);
      await this.store.setNote("loads", [
        ...stay,
        ...dormant,
        ...load.map((one) => ({ ...one, version: 0, wasEmpty: true, isTakenOut: false })),
      ]);
      for (const one of load) if (!this.commands.isStopping()) await this.load(one);
    }
    for (const { name } of (await this.loads()).filter(
      (one) => one.wasRefused && !one.isTakenOut && !this.commands.isStopping(),
    )) {
      this.transcript.say("warning", `${name} has errors, so none of its clauses is in force`);
    }
  }

  async amend(name: string, change: Partial<Load>): Promise<void> {
    const load = (await this.loads()).find((one) => one.name === name);
    if (load) await this.note({ ...load, ...change });
  }

  async rename(old: string, name: string): Promise<void> {
    const kept = (await this.loads()).find((load) => load.name === old && !load.isEditors && !load.imports);
    if (kept) await this.note({ name, version: 0, isEditors: false, wasEmpty: true });
  }

  /** Takes note of the files that a typed `command` has brought in. */
  async observe(command: string, state: State, seen: Seen, editors: string | undefined): Promise<void> {
    if (state.isSetAside) return;
    // A session brings its own copy of each file's clauses, which may be of an earlier text.
    if ([...seen.keys()].some((name) => /\.ron$/i.test(name)) && /^\s*:?load\b/.test(command)) {
      const loads = (await this.loads()).map((load) => (holdsClauses(load.name) ? { ...load, version: 0 } : load));
      await this.store.setNote("loads", loads);
    }
    for (const { name } of state.loaded.filter((loaded) => loaded.name === loaded.outermost)) {
      const earlier = (await this.loads()).find((load) => load.name === name);
      // Only `:load` asks for the editor's file to stay once another is chosen.
      const isEditors =
        !/^\s*:?load\b/.test(command) && (earlier && !earlier.isTakenOut ? earlier.isEditors : name === editors);
      const isImport = /^\s*:?import .*$/.test(command);
      const imports = isImport
        ? [...new Set([...(earlier?.imports ?? []), command.replace(/^\s*:?/, ":")])]
        : undefined;
      await this.note(loadOf({ name, version: 0, isEditors, ...(imports && { imports }) }, state, seen));
    }
    const noted = (await this.loads()).flatMap(filesOf);
    for (const name of heldFiles(state).filter((one) => !noted.includes(one))) {
      // A table cannot be imported again without its command, so it is trusted until it changes.
      const version = (await this.store.stat(name))?.version;
      if (version) await this.note({ name, version: holdsClauses(name) ? 0 : version, isEditors: name === editors });
    }
  }

  async loads(): Promise<Load[]> {
    return (await this.store.note("loads")) ?? [];
  }

  private async isCurrent({ name, version, seen }: Load): Promise<boolean> {
    const files: [string, number][] = [[name, version || -1], ...(seen ?? [])];
    const now = await Promise.all(files.map(([file]) => this.store.stat(file)));
    return files.every(([, then], at) => then === (now[at]?.version ?? 0));
  }

  private replace(unload: string[], commands: string[]): Promise<{ state: State; seen: Seen }> {
    return this.commands.carryOut({ order: "replace", unload, commands, columns: this.transcript.columns() });
  }

  private async load(load: Load): Promise<void> {
    // Noted first, so that a file which crashes the engine is not loaded again and again.
    await this.note({
      name: load.name,
      version: (await this.store.stat(load.name))?.version ?? 0,
      isEditors: load.isEditors,
      wasRefused: true,
    });
    const errors = this.transcript.errors;
    const { state, seen } = await this.replace([], load.imports ?? [`:load ${quoted(load.name)}`]);
    const made = { ...loadOf(load, state, seen), hadErrors: this.transcript.errors > errors };
    await this.note(this.commands.isStopping() && made.wasRefused ? { ...made, version: 0 } : made);
  }

  private async note(load: Load): Promise<void> {
    const others = (await this.loads()).filter((other) => other.name !== load.name);
    await this.store.setNote("loads", [...others, load]);
  }
}

/** How the loading of a file went, from the `state` after it. */
function loadOf({ name, isEditors, imports }: Load, state: State, seen: Seen): Load {
  const brought = state.loaded.filter((loaded) => loaded.outermost === name).map((loaded) => loaded.name);
  const wasRefused = !brought.includes(name);
  const isOthers = (file: string): boolean => !brought.includes(file) && state.loaded.some((one) => one.name === file);
  return {
    name,
    version: seen.get(name) ?? 0,
    isEditors,
    wasRefused,
    wasEmpty: !heldFiles(state).some((file) => brought.includes(file)),
    parts: wasRefused ? [] : brought.filter((file) => file !== name),
    seen: [...seen].filter(([file]) => file !== name && !isOthers(file)),
    clauses: state.sources.find((source) => source.kind === "file" && source.name === name)?.clauses ?? 0,
    ...(imports && { imports }),
  };
}
