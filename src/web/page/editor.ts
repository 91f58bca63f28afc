// CodeMirror, with the colours and the mistakes that the library finds.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import type { Analysis, Mark } from "./protocol";

const recolour = StateEffect.define<DecorationSet>();

/** Until the new colours come, the old ones move with the text. */
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) => change.effects.find((effect) => effect.is(recolour))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

function diagnostic({ from, to, severity, message, hint }: Mark): Diagnostic {
  return { from, to, severity, message: hint ? `${message}\n${hint}` : message };
}

export interface Listener {
  edited(): void;
  load(): void;
}

export class Editor {
  private readonly view: EditorView;

  constructor(
    parent: HTMLElement,
    private readonly listener: Listener,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get length(): number {
    return this.view.state.doc.length;
  }

  /** Shows another text, with no history. With a `refusal`, that is shown instead, and nothing can be typed. */
  open(text: string, refusal?: string): void {
    const load = (): boolean => {
      this.listener.load();
      return true;
    };
    const extensions = [
      lineNumbers(),
      lintGutter(),
      highlightSpecialChars(),
      history(),
      colours,
      placeholder(refusal ?? "Write clauses here, such as  wet <- raining."),
      keymap.of([{ key: "Mod-Enter", run: load }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorState.readOnly.of(refusal !== undefined),
      EditorView.contentAttributes.of({ "aria-label": "Knowledge base", tabindex: "0" }),
      // A dropped file is opened by the page, and not pasted.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of((update) => update.docChanged && this.listener.edited()),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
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
