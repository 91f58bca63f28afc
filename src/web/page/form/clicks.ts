// Building a derivation or a tree by clicks: select an atom, and then choose a clause.

import { button, element } from "../dom";
import type { NextStep, NextSteps, Node } from "../protocol";

const hint = (words: string): HTMLElement => element("p", "aside", words);

function choices(steps: NextStep[], take: (step: NextStep) => void): HTMLElement {
  return element("div", "choices", ...steps.map((step) => button(step.label, () => take(step), "example")));
}

function answerClauses(nodes: Node[], take: (step: NextStep) => void): HTMLElement[] {
  const offered = element("div", "offered");
  let selected: HTMLButtonElement | undefined;
  const row = ({ column, head, atoms }: Node): HTMLElement => {
    const line = element("div", "text", `${head} ←`);
    line.style.marginLeft = `${column}ch`;
    for (const [place, { text, steps }] of atoms.entries()) {
      const select = (): void => {
        if (selected) selected.ariaPressed = "false";
        selected = atom;
        atom.ariaPressed = "true";
        offered.replaceChildren(steps.length > 0 ? choices(steps, take) : hint(`No step resolves ${text}.`));
        line.after(offered);
        offered.scrollIntoView({ block: "nearest" });
      };
      const atom = Object.assign(button(text, select, "atom"), { ariaPressed: "false" });
      line.append(place === 0 ? " " : " ∧ ", atom);
    }
    return line;
  };
  const hasAtoms = nodes.some((node) => node.atoms.length > 0);
  return [...(hasAtoms ? [hint("Select an atom, and then choose a clause.")] : []), ...nodes.map(row)];
}

/** What is offered for a box with the `next` steps. */
export function clicks(next: NextSteps | null, take: (step: NextStep) => void): HTMLElement[] {
  if (!next) return [hint("Clicks go on from the lines above, once those can be read.")];
  if (next.kind === "answerClauses") return answerClauses(next.nodes, take);
  if (next.steps.length === 0) return [hint("No clause adds an atom to the last set.")];
  const isFirst = next.steps[0]?.label === next.steps[0]?.line;
  return [hint(isFirst ? "Begin with:" : "Add an atom, by the clause with that number:"), choices(next.steps, take)];
}
