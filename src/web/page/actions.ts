// The buttons above the prompt: the likely next inputs, for a pointer or a finger.

import { byId, element } from "./dom";
import type { Waiting } from "./inputs";
import type { Pace, State } from "./protocol";

export interface Listener {
  run(command: string): void;
  reply(line: string): void;
  pace(pace: Pace): void;
  endScript(): void;
}

interface Action {
  text: string;
  title?: string;
  /** Absent where it cannot be done now. The button stays, so that the others do not move. */
  act: (() => void) | undefined;
  /** Whether quick clicks are meant as several. Elsewhere they are a double click. */
  repeats?: boolean;
}

const REPLIES: Partial<Record<Waiting, string[]>> = {
  yesOrNo: ["yes", "no", "unknown", "why"],
  value: ["unknown", "why"],
  answer: [":hint", ":back", ":list", ":skip", ":stop"],
};

const STEERING = [
  ["Creep", "Go to the next port (Enter)"],
  ["Skip", "Run this goal to its Exit or Fail (s)"],
  ["Up", "Run the goal that called this one to its Exit or Fail (u)"],
  ["Leap", "Run to the next spy point, or to the end (l)"],
  ["Retry", "Go back to this goal's Call (r)"],
  ["Goals", "Show the calls that led here (g)"],
  ["Abort", "End the query (a)"],
] as const;

export class Actions {
  private readonly bar = byId("actions", HTMLElement);
  private lastClicked = "";

  constructor(private readonly listener: Listener) {}

  /** `again` begins anew what a change of the clauses has ended. Returns whether a button has the keyboard. */
  draw(waiting: Waiting, state: State, again: string | undefined): boolean {
    const buttons = this.actions(waiting, state, again).map((action) => this.button(action));
    const focused = this.bar.contains(document.activeElement) ? document.activeElement?.textContent : undefined;
    this.bar.replaceChildren(...buttons);
    const successor = buttons.find((made) => made.textContent === focused && !made.disabled);
    successor?.focus();
    return successor !== undefined;
  }

  private button({ text, title, act, repeats }: Action): HTMLButtonElement {
    const made = Object.assign(element("button", "", text), { type: "button", disabled: !act }, title && { title });
    made.onclick = (event) => {
      if (event.detail > 1 && !(repeats && this.lastClicked === text)) return;
      this.lastClicked = text;
      act?.();
    };
    return made;
  }

  private actions(
    waiting: Waiting,
    { isPaused, isProlog, derivation, last }: State,
    again: string | undefined,
  ): Action[] {
    const { listener } = this;
    const running = (text: string, command: string, isPossible = true): Action => ({
      text,
      act: isPossible ? () => listener.run(command) : undefined,
      repeats: /^:(next|back|more)$/.test(command),
    });
    if (waiting === "pause") {
      return [
        { text: "Run it", act: () => listener.pace("go"), repeats: true },
        { text: "Try things myself", act: () => listener.pace("leave") },
        { text: "End", act: () => listener.pace("quit") },
      ];
    }
    if (waiting === "port")
      return STEERING.map(([text, title]) => ({ text, title, act: () => listener.reply(text), repeats: true }));
    if (waiting !== "command")
      return (REPLIES[waiting] ?? []).map((text) => ({ text, act: () => listener.reply(text) }));
    const actions = again === undefined ? [] : [running("Start again", again)];
    if (isPaused) actions.push(running("Resume", ":replay --step"), { text: "End", act: () => listener.endScript() });
    if (derivation) {
      actions.push(running("Next", ":next", derivation.canGoOn), running("Back", ":back", derivation.canGoBack));
      actions.push(running("Finish", ":run", derivation.canGoOn), running("Leave", ":stop"));
    }
    if (last?.hasMore) actions.push(running("More answers", ":more"));
    if (last?.verdict === "yes") actions.push(running("How?", ":how"));
    if (last?.verdict === "no") actions.push(running("Why not?", ":whynot"));
    if (last && isProlog && !/^(no)?(trace|debug|spy|spyall|leash)\b[^∧]*$/.test(last.query))
      actions.push(running("Debug", `trace, ${last.query.replace(/^trace ∧ /, "")}.`));
    return actions;
  }
}
