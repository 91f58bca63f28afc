// A student's own files, for the person who decides. Nothing in them is ever taken for a page.

import { button, download, element } from "../dom";
import type { Bytes } from "../protocol";
import type { Reply } from "./class";

/** Shows one file at a time, and frees the one before. */
export class UploadView {
  private addresses: string[] = [];

  constructor(private readonly parent: HTMLElement) {}

  get isShown(): boolean {
    return this.parent.hasChildNodes();
  }

  clear(): void {
    for (const address of this.addresses.splice(0)) URL.revokeObjectURL(address);
    this.parent.replaceChildren();
  }

  show(name: string, { answer, bytes, problems }: Reply): void {
    this.clear();
    if (answer.kind !== "file") {
      this.parent.append(element("p", "caution", `${name} cannot be shown: ${problems[0]?.message}`));
      return;
    }
    let at = 0;
    const [file = bytes, ...pictures] = answer.sizes.map((size) => {
      at += size;
      return bytes.subarray(at - size, at);
    });
    const isPdf = new TextDecoder().decode(file.subarray(0, 5)) === "%PDF-";
    if (isPdf) this.parent.append(this.pdf(name, file));
    else if (answer.text === null) this.parent.append(this.picture(name, file));
    else this.parent.append(element("div", "text", answer.text));
    this.parent.append(...pictures.map((picture, place) => this.picture(`picture ${place + 1} of ${name}`, picture)));
    this.parent.append(button(`Download ${name}`, () => download(name.split("/").at(-1) ?? name, file)));
  }

  private address(bytes: Bytes, type: string): string {
    const address = URL.createObjectURL(new Blob([bytes], { type }));
    this.addresses.push(address);
    return address;
  }

  private pdf(title: string, bytes: Bytes): HTMLElement {
    // Such a browser would download it, each time that the answer is shown.
    if (navigator.pdfViewerEnabled === false)
      return element("p", "caution", "This browser does not show a PDF in a page.");
    // The keyboard stays with the points.
    const src = `${this.address(bytes, "application/pdf")}#navpanes=0&view=FitH`;
    return Object.assign(element("iframe", ""), { title, src, tabIndex: -1 });
  }

  private picture(alt: string, bytes: Bytes): HTMLElement {
    // A browser tells the kinds of picture apart by their bytes.
    const picture = Object.assign(element("img", ""), { alt, src: this.address(bytes, "image/png") });
    picture.onerror = () => picture.replaceWith(element("p", "caution", `This browser cannot show ${alt}.`));
    return picture;
  }
}
