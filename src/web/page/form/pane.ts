// What takes the editor's place: a sheet's form, or the preview of an assignment's.

import { byId, onClick } from "../dom";
import type { OpenFile } from "../open-file";
import type { Handout } from "../protocol";
import type { Source } from "../source";
import { FormView } from "./form";

export interface Listener {
  handout(name: string): Promise<Handout>;
  tryOut(predicate: string): void;
  warn(message: string): void;
}

export class FormPane {
  private readonly pane = byId("form", HTMLElement);
  private readonly asText = onClick("as-text", () => {
    this.textOf = this.textOf === this.current.name ? undefined : this.current.name;
    this.draw();
  });
  private readonly preview = onClick("preview", () => this.togglePreview());
  /** With the file that it shows, and for a preview the version of that. */
  private shown: { view: FormView; name: string; previewed?: number } | undefined;
  /** The sheet that is wanted as text. */
  private textOf: string | undefined;

  constructor(
    private readonly current: OpenFile,
    private readonly source: Source,
    private readonly listener: Listener,
  ) {
    // On a phone, whichever was used last has the room.
    const main = document.querySelector("main");
    byId("command", HTMLElement).addEventListener("input", () => main?.classList.add("at-prompt"));
    this.pane.addEventListener("click", () =>
      main?.classList.toggle("at-prompt", document.activeElement?.id === "command"),
    );
  }

  draw(): void {
    const { name, version, sheet, editor, analysis } = this.current;
    const { shown } = this;
    const isCurrent =
      shown?.name === name &&
      (shown.previewed === undefined ? shown.view.text === editor.text : shown.previewed === version);
    if (this.textOf === name && sheet) this.show(undefined);
    else if (!isCurrent && sheet?.form && sheet.text === editor.text) {
      const view: FormView = new FormView(structuredClone(sheet.form), sheet.text, this.source, {
        // A key may come just after another file was chosen.
        edited: (text) => this.current.name === name && editor.replace(text),
        entered: (question) => this.current.goTo(question),
        tryOut: (predicate) => this.listener.tryOut(predicate),
      });
      this.show({ view, name });
    } else if (!isCurrent) this.show(undefined);
    this.asText.hidden = !sheet?.form && this.textOf !== name;
    this.asText.ariaPressed = String(this.textOf === name);
    this.preview.hidden = analysis.purpose !== "assignment";
    this.preview.ariaPressed = String(this.shown?.previewed !== undefined);
  }

  private show(shown: typeof this.shown): void {
    this.shown = shown;
    this.pane.replaceChildren(...(shown ? [shown.view.whole] : []));
    this.pane.hidden = !shown;
    byId("editor", HTMLElement).hidden = Boolean(shown);
  }

  private async togglePreview(): Promise<void> {
    if (this.shown) this.show(undefined);
    else {
      await this.current.settle();
      const { name, version } = this.current;
      const handout = await this.listener.handout(name);
      const form = handout.kind === "assignment" ? await this.source.ask("form", handout.sheet) : null;
      if (form && handout.kind === "assignment") {
        this.show({ view: new FormView(form, handout.sheet, this.source), name, previewed: version });
      } else this.listener.warn(`there is no preview until ${name} has questions and no mistakes`);
    }
    this.draw();
  }
}
