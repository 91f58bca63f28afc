import { button, byId, download, element } from "./dom";
import { picture } from "./picture";
import type { Block, Role, Span } from "./protocol";

/** What one command may put in the page, and all of them together. More would make the page slow. */
const MOST_WEIGHT = 150_000;
const MOST_WEIGHT_IN_ALL = 600_000;
/** What a span weighs beside its letters. */
const SPAN_WEIGHT = 15;
/** How much of the end of a long output is shown, since the verdict stands there. */
const TAIL_LETTERS = 1200;
const MOST_OVERFLOW_LETTERS = 100_000_000;

/** A command and what it gave. */
interface Entry {
  element: HTMLElement;
  weight: number;
  /** The text that there was no room for. */
  overflow?: { pieces: string[]; letters: number; tail: HTMLElement };
}

const textOf = (spans: Span[]): string => spans.map((span) => span.text).join("");

/**
 * A script's comments as paragraphs, which wrap at any width. Indented lines keep their layout, and a first
 * line with no period is a title.
 */
function narration(comments: string): HTMLElement {
  const paragraphs = comments
    .replace(/^%+ ?/gm, "")
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim());
  const runs = paragraphs.flatMap((paragraph) => paragraph.match(/(^ .*\n?)+|(^\S.*\n?)+/gm) ?? []);
  const kind = (run: string, at: number): string =>
    run.startsWith(" ") ? "text" : at === 0 && runs.length > 1 && /^.*\w\s*$/.test(run) ? "heading" : "";
  return element("div", "", ...runs.map((run, at) => element("p", kind(run, at), run.trimEnd())));
}

export class Transcript {
  private readonly log = byId("log", HTMLElement);
  private readonly entries: Entry[] = [];
  private follows = true;
  /** How many errors have been shown. */
  errors = 0;

  constructor(private readonly run: (command: string) => void) {
    this.log.onscroll = () => {
      this.follows = this.log.scrollHeight - this.log.scrollTop - this.log.clientHeight < 60;
    };
    new ResizeObserver(() => this.scroll()).observe(this.log);
  }

  /** How many letters fit in a line. */
  columns(): number {
    const ruler = byId("ruler", HTMLElement);
    const letter = ruler.getBoundingClientRect().width / (ruler.textContent ?? "").length;
    const { paddingLeft } = getComputedStyle(this.log);
    // Each button in a line takes a little more than its letters.
    return Math.max(0, Math.floor((this.log.clientWidth - 2 * Number.parseFloat(paddingLeft)) / letter) - 2) || 80;
  }

  show(blocks: Block[]): void {
    for (const block of blocks) this.add(block);
    if (blocks.length > 0) this.scroll();
  }

  say(role: Role, text: string): void {
    const label: Span[] =
      role === "error" || role === "warning"
        ? [{ style: role === "error" ? "bad" : "caution", text: `${role}: ` }]
        : [];
    this.show([{ role, spans: [...label, { style: "plain", text }], picture: null }]);
  }

  /** Shows a question, and gives the function that writes the reply after it. */
  ask(prompt: string): (reply: string) => void {
    const line = element("div", "text question", prompt);
    this.begin();
    this.append(line);
    return (reply) => line.append(element("b", "", reply));
  }

  /** Adds something of the page's own to the latest entry. */
  append(content: HTMLElement): void {
    (this.entries.at(-1) ?? this.begin()).element.append(content);
    this.scroll();
  }

  /** Goes back to the end, and stays with it. */
  follow(): void {
    this.follows = true;
    this.scroll();
  }

  /** Brings the command before those in view to the top. */
  lookBack(): void {
    const top = this.log.getBoundingClientRect().top;
    this.entries.findLast((entry) => entry.element.getBoundingClientRect().top < top - 4)?.element.scrollIntoView();
  }

  /** Whether the reader has gone back from the end. */
  get isLookingBack(): boolean {
    return !this.follows;
  }

  private scroll(): void {
    if (this.follows) this.log.scrollTop = this.log.scrollHeight;
  }

  private begin(): Entry {
    const entry = { element: element("div", "entry"), weight: 200 };
    let weight = this.entries.reduce((sum, earlier) => sum + earlier.weight, 0);
    while (weight > MOST_WEIGHT_IN_ALL) {
      const oldest = this.entries.shift();
      oldest?.element.remove();
      weight -= oldest?.weight ?? weight;
    }
    this.entries.push(entry);
    this.log.append(entry.element);
    return entry;
  }

  private add(block: Block): void {
    if (block.role === "error") this.errors++;
    if (block.spans.some((span) => span.command) || block.role === "input") this.retireChoices();
    const begins = block.role === "input" || block.role === "narration";
    const entry = (begins ? undefined : this.entries.at(-1)) ?? this.begin();
    const [shown, rest] = this.fitted(entry, block.spans);
    const last = entry.element.lastElementChild;
    if (block.role === "output" && last?.matches(".output")) {
      last.append(textOf(shown));
    } else if (shown.length > 0) {
      const text = block.role === "narration" ? narration(textOf(shown)) : this.styled(shown);
      text.classList.add(block.role);
      entry.element.append(block.picture ? picture(block.picture, text, this.log) : text);
      entry.weight += (block.picture?.svg.length ?? 0) / 10;
    }
    if (rest) this.spill(entry, rest);
  }

  /** The spans that the entry has room for, and the text of the rest. */
  private fitted(entry: Entry, spans: Span[]): [Span[], string] {
    const shown: Span[] = [];
    for (const [at, span] of spans.entries()) {
      const room = entry.overflow ? 0 : Math.max(0, MOST_WEIGHT - entry.weight);
      if (span.text.length > room) {
        const end = span.text.lastIndexOf("\n", room - 1) + 1 || room;
        if (room > 0) shown.push({ ...span, text: span.text.slice(0, end) });
        return [shown, span.text.slice(room > 0 ? end : 0) + textOf(spans.slice(at + 1))];
      }
      shown.push(span);
      entry.weight += span.text.length + SPAN_WEIGHT;
    }
    return [shown, ""];
  }

  private spill(entry: Entry, text: string): void {
    if (!entry.overflow) {
      const pieces: string[] = [];
      entry.overflow = { pieces, letters: 0, tail: element("div", "text") };
      const save = button("Download the rest", () => download("output.txt", new Blob(pieces)));
      const note = element("div", "offer", "… this is too long to show whole. It ends as follows. ", save);
      entry.element.append(note, entry.overflow.tail);
    }
    const { overflow } = entry;
    const wasWhole = overflow.letters <= MOST_OVERFLOW_LETTERS;
    overflow.letters += text.length;
    if (wasWhole) overflow.pieces.push(overflow.letters <= MOST_OVERFLOW_LETTERS ? text : "\n… and more\n");
    const tail = overflow.tail.textContent + text.slice(-2 * TAIL_LETTERS);
    overflow.tail.textContent = tail.length > TAIL_LETTERS ? tail.slice(-TAIL_LETTERS).replace(/^.*\n(?=.)/, "") : tail;
  }

  private styled(spans: Span[]): HTMLElement {
    const text = element("div", "text");
    let choice: HTMLButtonElement | undefined;
    for (const [at, { style, text: letters, command }] of spans.entries()) {
      // A choice that is folded over several lines is still one button.
      const goesOn = () => spans.slice(at, at + 6).find((span) => span.text.trim())?.command === choice?.value;
      if (command !== choice?.value && !(choice && !letters.trim() && goesOn())) {
        choice = command === undefined ? undefined : text.appendChild(this.choice(command));
      }
      (choice ?? text).append(style === "plain" ? letters : element("span", style, letters));
    }
    return text;
  }

  private choice(command: string): HTMLButtonElement {
    const made = Object.assign(element("button", "choice"), { value: command, title: command });
    // The second click of a double click would make the same choice again, or one that has just moved under it.
    made.onclick = (event) => {
      if (event.detail < 2) this.run(command);
    };
    return made;
  }

  /** A choice is open only until the next command. */
  private retireChoices(): void {
    for (const choice of this.log.querySelectorAll(".choice")) choice.replaceWith(...choice.childNodes);
  }
}
