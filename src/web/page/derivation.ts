// The derivation that is being stepped through: one view, which stays at the foot of the transcript.

import { button, element } from "./dom";
import type { Span } from "./protocol";
import { styled } from "./styled";

/** More would make each step slow, so the oldest are left out. */
const MOST_SPANS = 6000;

export class Derivation {
  readonly view = Object.assign(element("section", "entry derivation"), { ariaLabel: "Derivation" });
  private steps: HTMLElement = element("div", "");
  /** The choices, or how it has ended. */
  private foot: HTMLElement = element("div", "");
  private readonly notice: HTMLElement;

  constructor(
    private readonly run: (command: string) => void,
    startAgain: () => void,
  ) {
    const again = button("Start again", startAgain, "primary");
    this.notice = element("div", "offer outdated", "The clauses have changed since this began.", again);
    new ResizeObserver(() => this.scroll()).observe(this.view);
  }

  get isOpen(): boolean {
    return this.view.isConnected;
  }

  set isOutdated(isOutdated: boolean) {
    if (!isOutdated) this.notice.remove();
    else if (!this.notice.isConnected) this.view.prepend(this.notice);
  }

  showSteps(spans: Span[]): void {
    this.steps = this.part("steps", styled(spans.slice(-MOST_SPANS), this.run));
    this.foot = this.part("foot");
    this.view.replaceChildren(this.steps, this.foot);
  }

  showChoices(spans: Span[]): void {
    const foot = this.part("foot", styled(spans, this.run));
    this.foot.replaceWith(foot);
    this.foot = foot;
  }

  showEnding(spans: Span[]): void {
    this.foot.append(styled(spans));
  }

  /** Takes the view away, and gives its steps as plain text for the transcript. */
  close(): HTMLElement[] {
    this.view.remove();
    const hasChoices = this.foot.querySelector(".choice") !== null;
    for (const choice of this.steps.querySelectorAll(".choice")) choice.replaceWith(...choice.childNodes);
    return [this.steps, ...(hasChoices ? [] : [this.foot])].flatMap((part) => [
      ...part.querySelectorAll<HTMLElement>(".text"),
    ]);
  }

  /** Shows the end, unless what follows the newest γ or C would push that out of sight. */
  scroll(): void {
    this.steps.scrollTop = this.steps.scrollHeight;
    const pieces = [...(this.steps.firstChild?.childNodes ?? [])];
    const begins = /^ *(γ\d+: |C = )/m;
    const newest = pieces.findLast((piece) => begins.test(piece.textContent ?? ""));
    const text = newest instanceof Text ? newest : newest?.firstChild;
    if (!(text instanceof Text)) return;
    const [range, at] = [document.createRange(), Math.max(0, text.data.lastIndexOf("C = "))];
    range.setStart(text, at);
    range.setEnd(text, at + 1);
    this.steps.scrollTop += Math.min(0, range.getBoundingClientRect().top - this.steps.getBoundingClientRect().top - 6);
  }

  private part(className: string, ...content: HTMLElement[]): HTMLElement {
    // The keyboard must be able to scroll it.
    return Object.assign(element("div", className, ...content), { tabIndex: 0 });
  }
}
