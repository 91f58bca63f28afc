// The last keys before a page closes. IndexedDB may not be given the time to store them, but localStorage does so at once.

import { areSame, utf8 } from "./bytes";
import type { Store } from "./store";

export interface Draft {
  name: string;
  text: string;
  /** That of the stored file which the text grew from. */
  version: number;
}

const prefix = (store: Store): string => `ponens:draft:${encodeURIComponent(store.workspace)}:`;

export function leaveDraft(store: Store, draft: Draft): void {
  try {
    localStorage.setItem(prefix(store) + store.writer, JSON.stringify(draft));
  } catch {
    // The write to IndexedDB that is under way may still end in time.
  }
}

/** Stores what closed pages have left: in its file or, if someone else has changed that, beside it. */
export async function takeDrafts(store: Store): Promise<void> {
  for (const key of Object.keys(localStorage).filter((known) => known.startsWith(prefix(store)))) {
    const { name, text, version }: Draft = JSON.parse(localStorage.getItem(key) ?? "");
    const [bytes, writer, stored] = [utf8(text), key.slice(prefix(store).length), await store.read(name)];
    const isStored =
      (stored && areSame(stored.bytes, bytes)) ||
      (await store.write(name, bytes, (old) => old.version === version || old.writer === writer));
    if (!isStored) await store.add(name, bytes);
    localStorage.removeItem(key);
  }
}
