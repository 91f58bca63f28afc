import { Derivation } from "./derivation";
import { button, byId, download, element } from "./dom";
import { picture } from "./picture";
import type { Block, Role, Span } from "./protocol";
import { narration, styled, textOf } from "./styled";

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

export interface Listener {
  run(command: string): void;
  play(lesson: string): void;
  startAgain(): void;
}

export class Transcript {
  readonly derivation: Derivation;
  /** The latest command that was shown, without its prompt. */
  lastCommand = "";
  /** How many errors have been shown. */
  errors = 0;
  private readonly log = byId("log", HTMLElement);
  private readonly given = byId("given", HTMLElement);
  private readonly entries: Entry[] = [];
  private follows = true;
  /** How many commands have been shown since the user's last input. More than one means that a script runs unwatched. */
  private commands = 0;
  /** Whether the present command has moved the derivation on. */
  private hasStepped = false;
  /** Whether the transcript has the derivation's steps too. */
  private holdsSteps = false;
  private isEntryOver = false;

  constructor(private readonly listener: Listener) {
    this.derivation = new Derivation(listener.run, listener.startAgain);
    this.log.onscroll = () => {
      this.follows = this.log.scrollHeight - this.log.scrollTop - this.log.clientHeight < 60;
    };
    new ResizeObserver(() => this.scroll()).observe(this.log);
  }

  /** Whether the clauses of a lesson or an exercise are shown. */
  get hasGiven(): boolean {
    return !this.given.hidden;
  }

  hideGiven(): void {
    this.given.hidden = true;
  }

  startCommand(): void {
    [this.commands, this.hasStepped] = [0, false];
  }

  /** What comes next stands apart from the last command. */
  beginEntry(): void {
    this.isEntryOver = true;
  }

  /** Leaves the derivation's steps in the transcript. */
  closeDerivation(): void {
    if (!this.derivation.isOpen) return;
    const steps = this.derivation.close();
    if (!this.holdsSteps) {
      // They belong before the command that ended them.
      const [entry, latest] = [{ element: element("div", "entry", ...steps), weight: 200 }, this.entries.at(-1)];
      entry.weight += entry.element.textContent.length;
      const at = this.commands > 0 && latest ? this.entries.length - 1 : this.entries.length;
      this.log.insertBefore(entry.element, this.entries[at]?.element ?? null);
      this.entries.splice(at, 0, entry);
    }
    [this.hasStepped, this.holdsSteps] = [false, false];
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
    for (const block of blocks) if (!this.keepInView(block)) this.add(block);
    if (blocks.length === 0) return;
    if (this.hasStepped) this.derivation.scroll();
    this.scroll();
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
    this.log.insertBefore(entry.element, this.derivation.isOpen ? this.derivation.view : null);
    this.isEntryOver = false;
    return entry;
  }

  /** Updates the derivation or the given clauses. Returns whether the transcript can do without the block. */
  private keepInView({ role, spans, picture }: Block): boolean {
    const isWatched = this.commands <= 1;
    if (role === "given") {
      byId("given-clauses", HTMLElement).replaceChildren(styled(spans));
      this.given.hidden = false;
      return true;
    }
    if (role === "derivation" && spans.length === 0) {
      this.closeDerivation();
      return true;
    }
    if (role === "derivation" || role === "choices") {
      if (!this.hasStepped && /^:?step\b/.test(this.lastCommand) && this.commands === 1) this.closeDerivation();
      // The view shows the step, so the command that took it would only pile up above.
      const echo = this.entries.at(-1)?.element;
      if (
        this.derivation.isOpen &&
        !this.hasStepped &&
        this.commands === 1 &&
        echo?.matches(":has(> .input:only-child)")
      ) {
        this.entries.pop()?.element.remove();
        this.isEntryOver = true;
      }
      if (role === "choices") this.derivation.showChoices(spans);
      else this.derivation.showSteps(spans);
      if (!this.derivation.isOpen) this.log.append(this.derivation.view);
      [this.hasStepped, this.holdsSteps] = [true, !isWatched];
      return role === "derivation" || isWatched;
    }
    if (role === "result" && this.hasStepped && !picture) this.derivation.showEnding(spans);
    return (role === "steps" || (role === "result" && !picture)) && this.hasStepped && isWatched;
  }

  private add(block: Block): void {
    if (block.role === "error") this.errors++;
    if (block.role === "input") {
      this.lastCommand = textOf(block.spans)
        .replace(/^.*?(ponens>|\?-) |^ *\.\.\.> /gm, "")
        .trim();
      [this.commands, this.hasStepped] = [this.commands + 1, false];
    }
    const begins = block.role === "input" || block.role === "narration" || this.isEntryOver;
    const entry = (begins ? undefined : this.entries.at(-1)) ?? this.begin();
    const [shown, rest] = this.fitted(entry, block.spans);
    const last = entry.element.lastElementChild;
    if (block.role === "output" && last?.matches(".output")) {
      last.append(textOf(shown));
    } else if (shown.length > 0) {
      const text = block.role === "narration" ? narration(textOf(shown), this.listener.play) : styled(shown);
      text.classList.add(block.role === "steps" || block.role === "choices" ? "result" : block.role);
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
}
