// How the page looks, and the keys that work anywhere in it.

import { byId, onClick } from "./dom";
import type { Toplevel } from "./toplevel";

const root = document.documentElement;
const THEME_KEY = "ponens:theme";

/** A button that switches a class of the page. Gives the function that sets it. */
function toggle(id: string, className: string, then: (isOn: boolean) => void = () => {}): (isOn: boolean) => void {
  const set = (isOn: boolean): void => {
    root.classList.toggle(className, isOn);
    byId(id, HTMLButtonElement).ariaPressed = String(isOn);
  };
  onClick(id, () => {
    set(!root.classList.contains(className));
    then(root.classList.contains(className));
  });
  return set;
}

/** The theme is the system's, until the reader chooses the other. */
export function setUpTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const chosen = (theme?: string): string | null => {
    try {
      if (theme) localStorage.setItem(THEME_KEY, theme);
      return localStorage.getItem(THEME_KEY);
    } catch {
      return null;
    }
  };
  const setDark = toggle("theme", "dark", (isDark) => chosen(isDark ? "dark" : "light"));
  const follow = (): void => setDark((chosen() ?? (system.matches ? "dark" : "light")) === "dark");
  system.onchange = follow;
  follow();
}

export function setUpView(toplevel: Toplevel): void {
  toggle("show-editor", "with-editor");
  const setPresenting = toggle("present", "presenting", () => toplevel.prompt.focus());
  addEventListener("keydown", (event) => {
    const target = event.target instanceof Element ? event.target : root;
    if (event.defaultPrevented || document.querySelector("dialog[open]") || target.closest(".cm-editor, select"))
      return;
    const isCopying = !getSelection()?.isCollapsed || !toplevel.prompt.isEmpty;
    const isInterrupt = event.key === "Escape" || (event.key === "c" && event.ctrlKey && !isCopying);
    if (isInterrupt && toplevel.isWorking) return toplevel.stop();
    if (!root.classList.contains("presenting") || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") return setPresenting(false);
    if (target.id === "command" && !toplevel.prompt.isEmpty) return;
    // A presenter's remote control sends the page keys.
    if (event.key === "ArrowRight" || event.key === "PageDown") toplevel.forward();
    else if (event.key === "ArrowLeft" || event.key === "PageUp") toplevel.backward();
    else return;
    event.preventDefault();
  });
}
