import { button, download, element } from "./dom";
import type { Picture } from "./protocol";

const ZOOM_STEP = 1.25;
/** The size of a picture's letters before it is scaled. */
const LETTER_PIXELS = 16;
/** Below this a picture is too small to read, so it scrolls instead. Fit goes further. */
const LEAST_AT_FIRST = 0.62;

/** The kind of picture, which its title begins with: `search-tree.svg`, `truth-table.svg`, `proof.svg`. */
function fileName(title: string): string {
  const kind = title.toLowerCase().match(/^\w+( t\w+)?/)?.[0] ?? "picture";
  return `${kind.replace(" ", "-")}.svg`;
}

/** A picture that can be zoomed and downloaded. Its `text` is there for copying and for screen readers. */
export function picture({ svg, notes }: Picture, text: HTMLElement, room: HTMLElement): HTMLElement {
  const parsed = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  if (!(parsed instanceof SVGSVGElement)) return text;
  const title = parsed.querySelector("title")?.textContent || "Truth table";
  const [width, height] = [parsed.width.baseVal.value, parsed.height.baseVal.value];
  parsed.setAttribute("role", "img");
  parsed.setAttribute("aria-label", title);

  const stage = element("div", "stage", parsed);
  stage.tabIndex = 0;
  const natural = (): number => Number.parseFloat(getComputedStyle(room).fontSize) / LETTER_PIXELS;
  const fitting = (): number =>
    Math.min(natural(), (room.clientWidth - 44) / width, (room.clientHeight - 150) / height);
  const caption = element("div", "text caption", notes.join("\n"));
  let scale = 1;
  const zoom = (wanted: number): void => {
    const [before, left, top] = [scale, stage.scrollLeft, stage.scrollTop];
    scale = Math.min(Math.max(wanted, 0.02), 8);
    // The picture has the same notes, which are too small to read once it has shrunk, and out of sight if it is tall.
    caption.hidden = notes.length === 0 || (scale > natural() * 0.9 && height * scale < room.clientHeight - 110);
    parsed.style.width = `${width * scale}px`;
    parsed.style.height = `${height * scale}px`;
    // What was in the middle stays there.
    const moved = (start: number, size: number): number => ((start + size / 2) * scale) / before - size / 2;
    stage.scrollTo(moved(left, stage.clientWidth), moved(top, stage.clientHeight));
  };
  // A long table is read row by row, so only its width has to fit.
  const isTable = parsed.querySelector(".node") === null;
  zoom(
    Math.max(isTable ? Math.min(natural(), (room.clientWidth - 60) / width) : fitting(), natural() * LEAST_AT_FIRST),
  );
  // The root of a wide tree would be out of view.
  requestAnimationFrame(() => {
    const root = parsed.querySelector<SVGGElement>(".node")?.getBBox();
    if (root) stage.scrollLeft = (root.x + root.width / 2) * scale - stage.clientWidth / 2;
  });

  const labelled = (sign: string, label: string, act: () => void): HTMLButtonElement =>
    Object.assign(button(sign, act), { ariaLabel: label, title: label, onclick: act });
  /** The buttons stand above the picture, and the figure never shrinks, so they stay under the pointer. */
  const rezoom = (wanted: number): void => {
    figure.style.minHeight = `${figure.offsetHeight}px`;
    zoom(wanted);
  };
  const tools = element(
    "div",
    "tools",
    labelled("−", "Zoom out", () => rezoom(scale / ZOOM_STEP)),
    labelled("+", "Zoom in", () => rezoom(scale * ZOOM_STEP)),
    button("Fit", () => rezoom(fitting())),
    button("Download SVG", () => download(fileName(title), svg)),
  );
  const folded = element("details", "", element("summary", "", "As text"), text);
  const figure = element("figure", "", tools, stage, caption, folded);
  return figure;
}
