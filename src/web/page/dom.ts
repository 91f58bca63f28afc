// Making and finding elements. Text only ever enters the page as text nodes, so nothing of a user's is read as markup.

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** The second click of a double click would do it again, or hit whatever has just moved under the pointer. */
function once(act: () => unknown): (event: MouseEvent) => void {
  return (event) => void (event.detail < 2 && act());
}

export function button(text: string, act: () => unknown, className = ""): HTMLButtonElement {
  const made = element("button", className, text);
  made.type = "button";
  made.onclick = once(act);
  return made;
}

export function byId<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

export function onClick(id: string, act: () => unknown): HTMLButtonElement {
  const found = byId(id, HTMLButtonElement);
  found.onclick = once(act);
  return found;
}

/** Makes a button ask for files. */
export function onFiles(id: string, isOne: boolean, take: (files: File[]) => unknown): void {
  const picker = Object.assign(element("input", ""), { type: "file", multiple: !isOne, hidden: true });
  picker.onchange = () => {
    const files = [...(picker.files ?? [])];
    picker.value = "";
    if (files.length > 0) take(files);
  };
  onClick(id, () => picker.click()).after(picker);
}

/**
 * Shows a dialog, and gives whether it was closed by its button with the value `ok`. It has no form, since a course
 * site's frame may forbid those.
 */
export function confirmed(id: string): Promise<boolean> {
  const dialog = byId(id, HTMLDialogElement);
  for (const closer of dialog.querySelectorAll<HTMLButtonElement>("button[value]")) {
    closer.onclick = () => dialog.close(closer.value);
  }
  dialog.onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    dialog.close("ok");
  };
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "ok");
  });
}

export function download(name: string, contents: BlobPart): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  // Some browsers read the address only once the user has chosen where to save.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
