// CodeMirror, with the colours and the mistakes that the library finds.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, RangeSet, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  GutterMarker,
  gutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import type { Analysis, ClauseNumbers, Underline } from "./protocol";

const recolour = StateEffect.define<DecorationSet>();

/** Until the new colours come, the old ones move with the text. */
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) => change.effects.find((effect) => effect.is(recolour))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

class ClauseNumber extends GutterMarker {
  constructor(private readonly text: string) {
    super();
  }

  override toDOM(): Node {
    return document.createTextNode(this.text);
  }
}

const renumber = StateEffect.define<RangeSet<GutterMarker>>();

/** The numbers by which derivations cite the clauses. They too move with the text. */
const numbers = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update: (old, change) => change.effects.find((effect) => effect.is(renumber))?.value ?? old.map(change.changes),
  provide: (field) => gutter({ class: "clause-numbers", markers: (view) => view.state.field(field) }),
});

const markCurrent = StateEffect.define<DecorationSet>();

/** The lines of the clause in which the debugger stands. An edit takes the mark away. */
const currentClause = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) =>
    change.effects.find((effect) => effect.is(markCurrent))?.value ?? (change.docChanged ? Decoration.none : old),
  provide: (field) => EditorView.decorations.from(field),
});

const CURRENT_LINE = Decoration.line({ class: "current-clause" });

/** A line that ends in a period, and perhaps a comment. */
const ENDS_CLAUSE = /^(?!\s*%).*?\.\s*(%.*)?$/;

function diagnostic({ from, to, severity, message, hint }: Underline): Diagnostic {
  return { from, to, severity, message: hint ? `${message}\n${hint}` : message };
}

export interface Listener {
  edited(): void;
  load(): void;
}

export class Editor {
  private readonly view: EditorView;
  private name = "";
  /** How each file was left, with its cursor and what can be undone in it. */
  private readonly left = new Map<string, EditorState>();

  constructor(
    parent: HTMLElement,
    private readonly listener: Listener,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get isReadOnly(): boolean {
    return this.view.state.readOnly;
  }

  get length(): number {
    return this.view.state.doc.length;
  }

  /** Shows another file. With a `refusal`, that is shown instead, and nothing can be typed. */
  open(name: string, text: string, refusal?: string): void {
    this.markClause(undefined);
    if (this.name && !this.view.state.readOnly) this.left.set(this.name, this.view.state);
    this.name = name;
    const earlier = refusal === undefined ? this.left.get(name) : undefined;
    this.view.setState(earlier?.doc.toString() === text ? earlier : this.fresh(text, refusal));
  }

  /** Changes the text as though the user had. */
  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.length, insert: text } });
  }

  /** The present text goes on under another name. */
  rename(name: string): void {
    this.name = name;
  }

  private fresh(text: string, refusal: string | undefined): EditorState {
    const load = (): boolean => {
      this.listener.load();
      return true;
    };
    const extensions = [
      lineNumbers(),
      numbers,
      lintGutter(),
      indentUnit.of("    "),
      highlightSpecialChars(),
      history(),
      colours,
      currentClause,
      placeholder(refusal ?? "Write clauses here, such as  wet <- raining."),
      keymap.of([{ key: "Mod-Enter", run: load }, indentWithTab, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorState.readOnly.of(refusal !== undefined),
      EditorView.contentAttributes.of({ "aria-label": "Knowledge base", tabindex: "0" }),
      // A dropped file is opened by the page, and not pasted.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of((update) => update.docChanged && this.listener.edited()),
    ];
    return EditorState.create({ doc: text, extensions });
  }

  /** `clauses` must be of the present text. A line with several shows the first number and the last. */
  number(clauses: ClauseNumbers): void {
    const lines = new Map<number, number[]>();
    for (const [line, number] of clauses) lines.set(line, [lines.get(line)?.[0] ?? number, number]);
    const markers = [...lines].map(([line, [first, last]]) =>
      new ClauseNumber(first === last ? `(${first})` : `(${first}–${last})`).range(this.view.state.doc.line(line).from),
    );
    this.view.dispatch({ effects: renumber.of(RangeSet.of(markers)) });
  }

  /** `analysis` must be of the present text. */
  decorate({ pieces, marks }: Analysis): void {
    const ranges = new RangeSetBuilder<Decoration>();
    let at = 0;
    for (const [style, length] of pieces) {
      if (style !== "plain") ranges.add(at, at + length, Decoration.mark({ class: style }));
      at += length;
    }
    this.view.dispatch(setDiagnostics(this.view.state, marks.map(diagnostic)), {
      effects: recolour.of(ranges.finish()),
    });
  }

  /** Marks the clause that begins at this line, and brings it into view. With no line, marks none. */
  markClause(first: number | undefined): void {
    const { doc } = this.view.state;
    const lines = [];
    for (let number = first ?? Infinity; number <= doc.lines; number++) {
      lines.push(CURRENT_LINE.range(doc.line(number).from));
      if (ENDS_CLAUSE.test(doc.line(number).text)) break;
    }
    const inView = lines.slice(0, 1).map(({ from }) => EditorView.scrollIntoView(from, { yMargin: 80 }));
    this.view.dispatch({ effects: [markCurrent.of(Decoration.set(lines)), ...inView] });
  }

  lineOf(position: number): number {
    return this.view.state.doc.lineAt(Math.min(position, this.length)).number;
  }

  focus(position?: number): void {
    if (position !== undefined) {
      this.view.dispatch({ selection: { anchor: Math.min(position, this.length) }, scrollIntoView: true });
    }
    this.view.focus();
  }
}
