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

const SHEET = /-sheet(-\d+)?\.txt$/i;

/** Whether it is a form, if it has the headings of one. */
export const mayBeSheet = (name: string): boolean => /\.txt$/i.test(name);

/** Whether it is named as a copy of the page names its sheets, and so never holds clauses. */
export const isSheet = (name: string): boolean => SHEET.test(name);

/** The hidden file with the clauses that one section of a sheet puts in force. */
export const programOf = (sheet: string, section: number): string =>
  `${sheet}/${section === 0 ? "clauses" : `section-${section}`}`;

export const isProgramOfSheet = (name: string): boolean => /\.txt\/(clauses|section-\d+)$/i.test(name);

export const isProlog = (name: string): boolean => /\.(pl|pro|prolog)$/i.test(name);

/** A name without its extension. That of a sheet is its assignment's. */
export function stem(name: string): string {
  return name.replace(isSheet(name) ? SHEET : /\.[^.]*$/, "");
}

/** Whether a file is read as clauses. A table, a session, a picture or a sheet is not. */
export function holdsClauses(name: string): boolean {
  return !/\.(csv|tsv|ron|svg|html|tex|dot|md|json|lp)$/i.test(name) && !isSheet(name);
}

/** The command that plays a lesson or a script. */
export const lesson = (name: string): string => `:replay --step --fresh ${quoted(name)}`;
