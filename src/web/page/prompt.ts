import { button, byId, element, onClick } from "./dom";
import type { Completions } from "./protocol";
import type { Store } from "./store";

const HISTORY_LINES = 500;
const LONGEST_REMEMBERED = 20_000;
const MOST_COMPLETIONS = 40;

export interface Listener {
  enter(line: string): void;
  complete(text: string): Promise<Completions | undefined>;
}

function commonStart(words: string[]): string {
  return words.reduce((start, word) => {
    let length = 0;
    while (length < start.length && start[length] === word[length]) length++;
    return start.slice(0, length);
  });
}

/** The box in which commands and replies are typed, with its history and its completions. */
export class Prompt {
  private readonly box = byId("command", HTMLTextAreaElement);
  private readonly list = byId("completions", HTMLElement);
  private history: string[] = [];
  /** How far back in the history the box is, and what it held before. */
  private back = 0;
  private draft = "";
  /** Whether Tab leaves the box: after Escape, or once it has completed all that it can. */
  private letsTabGo = false;

  constructor(
    private readonly store: Store,
    private readonly listener: Listener,
  ) {
    store.note("history").then((lines) => this.history.unshift(...(lines ?? [])));
    this.box.onkeydown = (event) => this.press(event);
    this.box.oninput = () => {
      this.letsTabGo = false;
      this.changed();
    };
    onClick("enter", () => {
      this.submit();
      this.focus();
    });
  }

  get isEmpty(): boolean {
    return this.box.value === "";
  }

  /** The latest line that asked or showed something. At Prolog's prompt, so does any goal. */
  lastQuery(isProlog: boolean): string {
    const asks = (line: string): boolean =>
      /^(ask |\?-|:(trace|tree|step|models|entails|whynot .))/.test(line) ||
      (isProlog && /^(?!tell )\w(?!.*:-)/.test(line));
    return this.history.findLast(asks) ?? "";
  }

  label(prompt: string, placeholder: string): void {
    byId("prompt-label", HTMLElement).textContent = prompt;
    this.box.placeholder = placeholder;
  }

  focus(): void {
    this.box.focus();
  }

  /** Takes the keyboard from a button, but does not call up that of a phone. */
  invite(): void {
    if (matchMedia("(hover: hover)").matches) this.focus();
    else if (document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
  }

  /** Offers a line to be completed, with the part from `from` to `to` selected. What is being typed stays instead. */
  suggest(line: string, from: number, to: number): void {
    this.focus();
    if (!this.isEmpty) return;
    this.set(line);
    this.box.setSelectionRange(from, to);
  }

  /** Puts lines that were not run back in the box, before what is being typed. */
  putBack(lines: string[]): void {
    this.set([...lines, this.box.value].filter((line) => line.trim()).join("\n"));
  }

  private set(text: string): void {
    this.box.value = text;
    this.changed();
  }

  private submit(): void {
    const line = this.box.value;
    this.back = 0;
    this.set("");
    this.listener.enter(line);
    if (line.trim() && line.length < LONGEST_REMEMBERED && line !== this.history.at(-1)) {
      this.history = [...this.history, line].slice(-HISTORY_LINES);
      this.store.setNote("history", this.history);
    }
  }

  private changed(): void {
    this.box.rows = Math.min(8, this.box.value.split("\n").length);
    this.list.replaceChildren();
  }

  private press(event: KeyboardEvent): void {
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const before = this.box.value.slice(0, this.box.selectionStart);
    const after = this.box.value.slice(this.box.selectionEnd);
    if (event.key === "Enter") this.submit();
    else if (event.key === "ArrowUp" && !before.includes("\n")) this.recall(this.back + 1);
    else if (event.key === "ArrowDown" && !after.includes("\n")) this.recall(this.back - 1);
    else if (event.key === "Tab" && before.trim() && !this.letsTabGo) this.complete(before);
    else {
      if (event.key === "Escape") {
        this.letsTabGo = true;
        this.changed();
      }
      return;
    }
    event.preventDefault();
  }

  private recall(back: number): void {
    if (back < 0 || back > this.history.length) return;
    if (this.back === 0) this.draft = this.box.value;
    this.back = back;
    this.set(back === 0 ? this.draft : (this.history.at(-back) ?? ""));
  }

  private async complete(before: string): Promise<void> {
    const found = await this.listener.complete(before);
    if (this.box.value.slice(0, this.box.selectionStart) !== before) return;
    if (!found?.words.length) {
      this.letsTabGo = true;
      this.list.replaceChildren(element("span", "aside", "no completions"));
      return;
    }
    const start = before.length - found.typed.length;
    const insert = (word: string): void => {
      this.box.setRangeText(word, start, this.box.selectionStart, "end");
      this.changed();
      this.focus();
    };
    const common = commonStart(found.words);
    insert(common);
    this.letsTabGo = true;
    if (found.words.length === 1) return;
    const shown = found.words.slice(0, MOST_COMPLETIONS);
    this.list.append(...shown.map((word) => button(word.trimEnd(), () => insert(word))));
    if (shown.length < found.words.length) this.list.append(`and ${found.words.length - shown.length} more`);
  }
}
