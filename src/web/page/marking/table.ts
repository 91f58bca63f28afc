// The class as a table, and the commonest mistakes on each question.

import { button, byId, element } from "../dom";
import type { Question } from "../protocol";
import { type Cell, type Class, inWords } from "./class";

const MOVES: Record<string, [students: number, questions: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function heading(scope: "row" | "col", ...words: (Node | string)[]): HTMLElement {
  return Object.assign(element("th", "", ...words), { scope });
}

export class Table {
  private readonly cells: HTMLButtonElement[][];
  private readonly totals: HTMLElement[];
  private current: HTMLButtonElement | undefined;

  constructor({ questions, students }: Class, choose: (cell: Cell) => void) {
    this.cells = students.map((_, student) =>
      questions.map((_, question) => {
        const cell = button("", () => choose({ student, question }));
        // Tab passes the whole table at once, and the arrows move within it.
        cell.tabIndex = student + question === 0 ? 0 : -1;
        cell.onkeydown = (event) => {
          const [down, right] = MOVES[event.key] ?? [];
          if (down === undefined || right === undefined) return;
          event.preventDefault();
          this.cells[student + down]?.[question + right]?.focus();
        };
        return cell;
      }),
    );
    this.totals = students.map(() => element("td", "total"));
    const title = (label: string, outOf: number): HTMLElement =>
      heading("col", label, element("small", "", `/${outOf}`));
    const whole = questions.reduce((sum, question) => sum + Math.round(question.outOf * 100), 0) / 100;
    const titles = [
      ...questions.map(({ label, outOf }) => title(label, outOf)),
      Object.assign(title("Total", whole), { className: "total" }),
    ];
    const rows = students.map(({ name }, place) => {
      const cells = this.cells[place]?.map((cell) => element("td", "", cell)) ?? [];
      return element(
        "tr",
        "",
        Object.assign(heading("row", name), { title: name }),
        ...cells,
        this.totals[place] ?? "",
      );
    });
    byId("class", HTMLTableElement).replaceChildren(
      element("thead", "", element("tr", "", heading("col", "Student"), ...titles)),
      element("tbody", "", ...rows),
    );
  }

  /** It must be the same class. */
  draw({ questions, students }: Class): void {
    for (const [place, { name, points, marks }] of students.entries()) {
      for (const [question, { status, points }] of marks.entries()) {
        const [cell, score] = [this.cells[place]?.[question], status === "set_aside" ? "?" : String(points)];
        const ariaLabel = `${name}, ${questions[question]?.label}: ${score}, ${inWords(status)}`;
        if (cell && cell.ariaLabel !== ariaLabel)
          Object.assign(cell, { textContent: score, className: status, ariaLabel, title: inWords(status) });
      }
      const total = `${points}${marks.some((mark) => mark.status === "set_aside") ? " + ?" : ""}`;
      if (this.totals[place] && this.totals[place].textContent !== total) this.totals[place].textContent = total;
    }
    const item = ({ label, mistakes }: Question, place: number): HTMLElement[] => {
      const right = students.filter((student) => student.marks[place]?.status === "right").length;
      return [
        element("dt", "", `${label} `, element("span", "aside", `${right} of ${students.length} right`)),
        ...mistakes.map(([count, reason]) => element("dd", "", element("b", "", `${count} × `), reason)),
      ];
    };
    byId("mistakes", HTMLElement).replaceChildren(...questions.flatMap(item));
  }

  pointAt(cell: Cell | undefined): void {
    if (this.current) this.current.ariaCurrent = null;
    this.current = cell && this.cells[cell.student]?.[cell.question];
    if (!this.current) return;
    this.current.ariaCurrent = "true";
    this.current.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}
