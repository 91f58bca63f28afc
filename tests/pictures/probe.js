// What the browser tests can do to a page, and what they can see of it.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const box = (element) => element.getBoundingClientRect();
const inside = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
const overlap = (a, b) => a.left + 1 < b.right && b.left + 1 < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;

function report(observe) {
  const text = JSON.stringify(observe());
  document.body.textContent = text;
}

function state() {
  const now = document.querySelector("g.now rect, tr.now");
  return {
    shown: all("[data-item]").filter((item) => getComputedStyle(item).visibility === "visible").length,
    lit: all("li.lit").map((clause) => clause.textContent),
    inView: inside(box(now), box(document.getElementById("stage"))),
  };
}

function press(key) {
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  return state();
}

function click(id) {
  document.getElementById(id).click();
  return state();
}

// The least contrast between any ink and any background, as WCAG defines it, and the size of the letters.
function look() {
  const style = getComputedStyle(document.body);
  const luminance = (name) => {
    const channels = style.getPropertyValue(`--${name}`).match(/\w\w/g).map((hex) => parseInt(hex, 16) / 255);
    const [r, g, b] = channels.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const inks = ["ink", "aside", "focus", "number", "good", "bad", "caution"].map(luminance);
  const grounds = ["paper", "panel", "goodwash", "badwash", "cautionwash", "lit"].map(luminance);
  const contrast = Math.min(...inks.flatMap((ink) => grounds.map((ground) => Math.max(ink / ground, ground / ink))));
  return { paper: style.backgroundColor, contrast, size: parseFloat(style.fontSize) };
}

// The lines of a picture that leave it, cross the border of a node, or meet another line.
function faults(svg) {
  const [lines, frames] = [all("text", svg).map(box), all(".node rect", svg).map(box)];
  const isFaulty = (line, at) =>
    !inside(line, box(svg)) ||
    frames.some((frame) => overlap(line, frame) && !inside(line, frame)) ||
    lines.slice(0, at).some((other) => overlap(line, other));
  return all("text", svg).filter((_, at) => isFaulty(lines[at], at)).map((text) => text.textContent);
}
