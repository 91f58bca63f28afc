// The region `In force`: every source of the clauses that the next command will meet.

import { button, byId, element } from "./dom";
import { filesOf, type Plan } from "./loading";
import type { ClauseSource, Share, State } from "./protocol";
import { counted } from "./words";

export interface Listener {
  list(source: ClauseSource): void;
  takeOut(source: ClauseSource): void;
}

export interface Row {
  source: ClauseSource;
  /** Its size, or why it has none yet. */
  remark: string;
  hasErrors?: boolean;
}

export const nameOf = (source: ClauseSource): string => (source.kind === "file" ? source.name : source.kind);

function size({ clauses, declarations }: Pick<Share, "clauses" | "declarations">, clausesLoaded = 0): string {
  const parts = clauses > 0 ? [counted(clauses, "clause")] : [];
  if (declarations > 0) parts.push(counted(declarations, "declaration"));
  if (clauses < clausesLoaded) parts.push(`${clausesLoaded - clauses} retracted`);
  return parts.join(", ");
}

/** The files, and then what was told and asserted. */
export function rowsOf(state: State, { unload, load, stay }: Plan): Row[] {
  const file = (name: string, remark: string): Row => ({ source: { kind: "file", name }, remark });
  // A file that is loaded again is taken to load the same others.
  const coming = [...new Set(load.flatMap(filesOf))];
  const rows = state.sources.flatMap((share): Row[] => {
    if (share.kind !== "file" || unload.includes(share.name) || coming.includes(share.name)) return [];
    const outer = stay.find((one) => one.parts?.includes(share.name));
    const loaded = stay.find((one) => one.name === share.name);
    const own = size(share, loaded?.clauses);
    if (loaded?.hadErrors) return [{ ...file(share.name, `${own}, loaded with errors`), hasErrors: true }];
    return [file(share.name, outer ? `${own}, through ${outer.name}` : own)];
  });
  for (const one of stay.filter(({ name }) => !rows.some((row) => nameOf(row.source) === name))) {
    rows.push(
      one.wasRefused
        ? { ...file(one.name, "has errors, so no clauses"), hasErrors: true }
        : file(one.name, size({ clauses: 0, declarations: 0 }, one.clauses) || "no clauses"),
    );
  }
  rows.push(...coming.map((name) => file(name, "to be loaded")));
  for (const share of state.sources) {
    if (share.kind !== "file") rows.push({ source: { kind: share.kind }, remark: size(share) });
  }
  return rows;
}

export class InForce {
  private readonly list = byId("sources", HTMLElement);
  private drawn = "";

  constructor(private readonly listener: Listener) {}

  /** Without `rows`, the user's own clauses are set aside. */
  draw(rows: Row[] | undefined): void {
    // A button that is replaced between the press and the release would miss its click.
    const key = JSON.stringify(rows ?? null);
    if (key === this.drawn) return;
    this.drawn = key;
    const words = rows ? "nothing" : "the clauses of the lesson or exercise; your own are set aside";
    this.list.replaceChildren(...(rows?.length ? rows.map((row) => this.item(row)) : [element("li", "aside", words)]));
  }

  private item({ source, remark, hasErrors }: Row): HTMLElement {
    const name = nameOf(source);
    const look = button("", () => this.listener.list(source));
    look.append(element("b", "", name), " ", element("span", hasErrors ? "bad" : "aside", remark));
    look.title = "List its clauses";
    const label = `Take out ${name}`;
    const out = Object.assign(
      button("×", () => this.listener.takeOut(source)),
      { ariaLabel: label, title: label },
    );
    return element("li", "source", look, out);
  }
}
