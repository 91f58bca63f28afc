// The files of one workspace, which all its tabs share.
//
// The format, which later releases must go on reading: in the database `ponens:WORKSPACE`, `file:NAME` holds a file's
// `Stat`, `chunk:N:NAME` holds its bytes, and `note:NAME` holds one of the `Notes`.

import { joined } from "./bytes";
import { type Database, openDatabase, type Table } from "./database";
import { isProgramOfSheet } from "./names";
import type { Bytes, FileRequest, Reply } from "./protocol";

export interface Stat {
  size: number;
  /** It grows with each write. */
  version: number;
  /** An append adds a chunk, so that it need not write the whole file again. */
  chunks: number;
  /** The tab that wrote it last. */
  writer: string;
}

/** A file as it was when it was loaded. */
export interface Load {
  name: string;
  /** 0 where it is not known, so that the file is loaded again. */
  version: number;
  /** Whether it was loaded for being in the editor, and so makes way for the next file there. */
  isEditors: boolean;
  wasRefused?: boolean;
  /** A Prolog file is loaded without the clauses that have errors. */
  hadErrors?: boolean;
  isTakenOut?: boolean;
  /** Whether it counts as in force though the knowledge base holds nothing of it. */
  wasEmpty?: boolean;
  /** How many clauses it had. */
  clauses?: number;
  /** The files that it loaded in turn. */
  parts?: string[];
  /** The version of each other file that it looked for, or 0 for one that was missing. */
  seen?: [name: string, version: number][];
  /** For a table, the commands that imported it. */
  imports?: string[];
  /** From release 2: only the told clauses that `:save` wrote to it are in force. */
  isOnlySaved?: boolean;
}

/** What the page remembers beside the files. */
interface Notes {
  history: string[];
  /** The file in the editor. */
  open: string;
  loads: Load[];
  /** The file for which the prompt was last chosen. */
  promptFor: string;
  /** What tells the copies with no title that are saved here from other people's. */
  author: string;
  /** For each file that came with the page or a link: what it held then, and its name here. */
  given: [name: string, hash: string, keptAs: string][];
}

/** As in ../toplevel.rs. */
export const SESSION_FILE = ".session.ron";
const WRITER = Math.random().toString(36).slice(2);
const MOST_CHUNKS = 200;

const fileKey = (name: string): string => `file:${name}`;
const chunkKeys = (name: string, stat: Stat | undefined): string[] =>
  Array.from({ length: stat?.chunks ?? 0 }, (_, number) => `chunk:${number}:${name}`);

async function contents(table: Table, name: string, stat: Stat): Promise<Bytes> {
  const chunks = await Promise.all(chunkKeys(name, stat).map((key) => table.get<Bytes>(key)));
  return joined(chunks.filter((chunk) => chunk !== undefined));
}

/** Puts `bytes` after the first `kept` chunks of a file. The clock keeps a deleted file's versions from coming back. */
function put(table: Table, name: string, old: Stat | undefined, kept: number, bytes: Bytes): Stat {
  for (const key of chunkKeys(name, old).slice(kept)) table.remove(key);
  const size = bytes.length + (kept > 0 ? (old?.size ?? 0) : 0);
  const stat = { size, version: Math.max(Date.now(), (old?.version ?? 0) + 1), chunks: kept + 1, writer: WRITER };
  table.put(`chunk:${kept}:${name}`, bytes);
  table.put(fileKey(name), stat);
  return stat;
}

export class Store {
  readonly writer = WRITER;

  private constructor(
    readonly workspace: string,
    private readonly database: Database,
  ) {}

  static async open(workspace: string): Promise<Store> {
    return new Store(workspace, await openDatabase(`ponens:${workspace}`));
  }

  get isLasting(): boolean {
    return this.database.isLasting;
  }

  /** Those that the page itself keeps are left out. */
  async names(): Promise<string[]> {
    const keys = await this.database.transact("readonly", (table) => table.keys(fileKey("")));
    return keys
      .map((key) => key.slice(fileKey("").length))
      .filter((name) => name !== SESSION_FILE && !isProgramOfSheet(name));
  }

  stat(name: string): Promise<Stat | undefined> {
    return this.database.transact("readonly", (table) => table.get<Stat>(fileKey(name)));
  }

  read(name: string): Promise<{ stat: Stat; bytes: Bytes } | undefined> {
    return this.database.transact("readonly", async (table) => {
      const stat = await table.get<Stat>(fileKey(name));
      return stat && { stat, bytes: await contents(table, name, stat) };
    });
  }

  /** Gives nothing, and writes nothing, if there is a file that `mayReplace` refuses. */
  write(name: string, bytes: Bytes, mayReplace: (old: Stat) => boolean): Promise<Stat | undefined> {
    return this.database.transact("readwrite", async (table) => {
      const old = await table.get<Stat>(fileKey(name));
      return old && !mayReplace(old) ? undefined : put(table, name, old, 0, bytes);
    });
  }

  /** Writes a new file as `name` or, if that is taken, as `name-2` and so on. */
  async add(wanted: string, bytes: Bytes): Promise<{ name: string; stat: Stat }> {
    for (let number = 1; ; number++) {
      const name = number === 1 ? wanted : wanted.replace(/(\.[^.]*)?$/, `-${number}$1`);
      const stat = await this.write(name, bytes, () => false);
      if (stat) return { name, stat };
    }
  }

  private append(name: string, bytes: Bytes, version: number): Promise<Stat | undefined> {
    return this.database.transact("readwrite", async (table) => {
      const old = await table.get<Stat>(fileKey(name));
      if (old?.version !== version) return undefined;
      if (old.chunks < MOST_CHUNKS) return put(table, name, old, old.chunks, bytes);
      return put(table, name, old, 0, joined([await contents(table, name, old), bytes]));
    });
  }

  remove(name: string): Promise<void> {
    return this.database.transact("readwrite", async (table) => {
      for (const key of chunkKeys(name, await table.get<Stat>(fileKey(name)))) table.remove(key);
      table.remove(fileKey(name));
    });
  }

  /** Returns false, and does nothing, if `name` is taken or `old` is missing. */
  rename(old: string, name: string): Promise<boolean> {
    return this.database.transact("readwrite", async (table) => {
      const stat = await table.get<Stat>(fileKey(old));
      if (!stat || (await table.get<Stat>(fileKey(name)))) return false;
      put(table, name, undefined, 0, await contents(table, old, stat));
      for (const key of [fileKey(old), ...chunkKeys(old, stat)]) table.remove(key);
      return true;
    });
  }

  note<K extends keyof Notes>(key: K): Promise<Notes[K] | undefined> {
    return this.database.transact("readonly", (table) => table.get<Notes[K]>(`note:${key}`));
  }

  /** A note is a convenience, so work goes on where it cannot be written. */
  setNote<K extends keyof Notes>(key: K, value: Notes[K]): Promise<void> {
    return this.database.transact("readwrite", async (table) => table.put(`note:${key}`, value)).catch(() => {});
  }

  /** Does what the module asks of its file system. */
  async serve(request: FileRequest, bytes: Bytes): Promise<Reply> {
    const either = (done: unknown, refusal: string): Reply => ({ value: done ? { done } : refusal });
    try {
      switch (request.request) {
        case "list":
          return { value: { done: await this.names() } };
        case "stat":
          return either(await this.stat(request.name), "missing");
        case "read": {
          const file = await this.read(request.name);
          return { ...either(file?.stat, "missing"), bytes: file?.bytes };
        }
        case "write":
          return either(await this.write(request.name, bytes, () => request.mayReplace), "exists");
        case "append":
          return either(await this.append(request.name, bytes, request.version), "changed");
        case "remove":
          await this.remove(request.name);
          return { value: { done: null } };
      }
    } catch (error) {
      const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
      return { value: isFull ? "full" : { failed: String(error) } };
    }
  }
}
