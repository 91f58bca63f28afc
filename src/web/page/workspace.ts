// Whose files the page shows: the reader's own, those of a lecturer's copy, or those of a link.
//
// Each has a store to itself, so that opening one never touches the work in another.

import { areSame, fromBase64, hash, utf8 } from "./bytes";
import { byId } from "./dom";
import { usableName } from "./names";
import type { Bytes } from "./protocol";
import type { Store } from "./store";

export interface GivenFile {
  name: string;
  bytes: Bytes;
}

/** What a lecturer's copy holds, as JSON in the element `#bundle`. */
export interface Bundle {
  title: string;
  /** What tells a copy with no title from the others. */
  id?: string;
  files: { name: string; base64: string }[];
}

export interface Workspace {
  kind: "own" | "copy" | "link";
  /** The name of its store. */
  id: string;
  title?: string;
  /** The first is shown in the editor. */
  files: GivenFile[];
  query?: string;
  /** Whether a link has lost its end. */
  isCut?: boolean;
}

export const EXAMPLE = {
  name: "rivers.pon",
  text: `% Change these clauses, and ask about them.
% Read <- as "if", and & as "and".

flows_into(reuss, aare).
flows_into(aare, rhine).
flows_into(rhine, north_sea).

drains_to(X, Y) <- flows_into(X, Y).
drains_to(X, Z) <-
    flows_into(X, Y) & drains_to(Y, Z).
`,
};

/** The workspace that the page has when no link is open. */
export function homeWorkspace(): Workspace {
  const bundle: Bundle | null = JSON.parse(byId("bundle", HTMLScriptElement).text);
  if (!bundle) return { kind: "own", id: "own", files: [{ name: EXAMPLE.name, bytes: utf8(EXAMPLE.text) }] };
  const files = bundle.files.map(({ name, base64 }) => ({ name, bytes: fromBase64(base64) }));
  return { kind: "copy", id: `copy:${bundle.id ?? bundle.title}`, title: bundle.title, files };
}

export function linkedWorkspace(): Workspace | undefined {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [text, query, length] = [fields.get("kb"), fields.get("query")?.trim(), fields.get("length")];
  if (text === null && !fields.has("name") && length === null) return undefined;
  const file = { name: usableName(fields.get("name") ?? "shared.pon"), bytes: utf8(text ?? "") };
  const workspace: Workspace = { kind: "link", id: `link:${file.name}:${hash(file.bytes)}`, files: [file] };
  // A cut within an escape such as %2E may leave the length as it was.
  if (text === null || (length !== null && (Number(length) !== text.length || /%\w?$/.test(location.hash)))) {
    return { ...workspace, isCut: true };
  }
  return query ? { ...workspace, query: /^(:|\?-|ask\s)/.test(query) ? query : `ask ${query}` } : workspace;
}

/** The address of the page itself. */
export function home(): string {
  return location.href.replace(/#.*/s, "");
}

/** What follows `#` is never sent to a server. */
export function link(name: string, kb: string, query: string): string {
  const fields = new URLSearchParams({ length: String(kb.length), name, ...(query.trim() && { query }), kb });
  // A mail program would leave a final period out of the link.
  return `${home()}#${fields.toString().replace(/\.$/, "%2E")}`;
}

/**
 * Adds the files that the store has not been given before, and gives their names there. A newer file takes the place
 * of an earlier one only if the reader has not changed that, or if `merge` can keep the changes.
 */
export async function give(
  store: Store,
  files: GivenFile[],
  merge?: (name: string, newer: Bytes) => Promise<boolean>,
): Promise<string[]> {
  const given = (await store.note("given")) ?? [];
  const added: string[] = [];
  for (const { name, bytes } of files) {
    const earlier = given.findLast((known) => known[0] === name);
    if (earlier?.[1] === hash(bytes)) continue;
    let keptAs = earlier?.[2] ?? name;
    const old = await store.read(keptAs);
    const isSpare = !old || areSame(old.bytes, bytes) || hash(old.bytes) === earlier?.[1];
    const written = isSpare && (await store.write(keptAs, bytes, (stat) => stat.version === old?.stat.version));
    if (!written && !(await merge?.(keptAs, bytes))) keptAs = (await store.add(name, bytes)).name;
    given.push([name, hash(bytes), keptAs]);
    added.push(keptAs);
  }
  if (added.length > 0) await store.setNote("given", given);
  return added;
}
