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
  const setPresenting = toggle("present", "presenting", (isOn) => toplevel.present(isOn));
  let hasTyped = false;
  const editor = byId("editor", HTMLElement);
  editor.addEventListener("beforeinput", () => (hasTyped = true));
  editor.addEventListener("focusout", () => (hasTyped = false));
  const press = (event: KeyboardEvent): unknown => {
    const target = event.target instanceof Element ? event.target : root;
    if (document.querySelector("dialog[open]")) return;
    const isEditing = target.closest(".cm-editor") !== null;
    const isCopying = isEditing || !getSelection()?.isCollapsed || !toplevel.prompt.isEmpty;
    const isInterrupt = event.key === "Escape" || (event.key === "c" && event.ctrlKey && !isCopying);
    if (isInterrupt && toplevel.isSearching) return toplevel.stop();
    if (!root.classList.contains("presenting") || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey)
      return;
    if (event.key === "Escape") {
      setPresenting(false);
      return toplevel.present(false);
    }
    // A presenter's remote control sends the page keys, which work anywhere. The arrows give way to a cursor that needs them.
    const needsArrows = isEditing
      ? hasTyped || !toplevel.hasSteps
      : target.id === "command" && !toplevel.prompt.isEmpty;
    if (event.key === "PageDown" || (event.key === "ArrowRight" && !needsArrows)) toplevel.forward();
    else if (event.key === "PageUp" || (event.key === "ArrowLeft" && !needsArrows)) toplevel.backward();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  // Before the editor, which would take these keys for itself.
  addEventListener("keydown", press, { capture: true });
}
