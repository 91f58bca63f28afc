// The names of files.

export const FIRST_NAME = "mine.pon";

/** A file's name as a command takes it. */
export function quoted(name: string): string {
  return /^[\w.][\w./-]*$/.test(name) ? name : name.includes('"') ? `'${name}'` : `"${name}"`;
}

/** A name that a command can spell, and that is not hidden. */
export function usableName(wanted: string): string {
  return wanted.replace(/[\p{Cc}"“”/\\]/gu, "_").replace(/^[.\s]+|\s+$/g, "") || FIRST_NAME;
}

/** Whether a file is read as clauses. A table, a session, a picture or a sheet is not. */
export function holdsClauses(name: string): boolean {
  return !/\.(csv|tsv|ron|svg|html|tex|dot|md|json|lp)$|-sheet(-\d+)?\.txt$/i.test(name);
}
