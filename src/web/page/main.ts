import { areSame } from "./bytes";
import { byId, onClick } from "./dom";
import { takeDrafts } from "./drafts";
import { correct, formOf } from "./form/sheet";
import { Marking } from "./marking/marking";
import { compile } from "./module";
import { holdsClauses, isSheet, mayBeSheet } from "./names";
import type { Bytes } from "./protocol";
import { saveCopy, shareLink } from "./sharing";
import { Source } from "./source";
import { Store } from "./store";
import { Toplevel } from "./toplevel";
import { setUpTheme, setUpView } from "./view";
import { offerCourse, welcome } from "./welcome";
import { give, home, homeWorkspace, linkedWorkspace, type Workspace } from "./workspace";

/** Says that a link is open, and offers the ways out of it. */
function announceLink(toplevel: Toplevel, store: Store, { files }: Workspace): void {
  byId("visiting", HTMLElement).hidden = false;
  onClick("go-home", () => location.assign(home()));
  onClick("link-original", () => toplevel.files.take(files.map((file) => new File([file.bytes], file.name))));
  onClick("keep-link", async () => {
    const { current } = toplevel.files;
    await current.settle();
    const [file, own] = await Promise.all([store.read(current.name), Store.open(homeWorkspace().id)]);
    if (!file) return;
    await give(own, homeWorkspace().files);
    await own.setNote("open", (await own.add(current.name, file.bytes)).name);
    location.assign(home());
  });
}

/** Says so if the clauses are not those that were sent. */
async function warnOfLink(toplevel: Toplevel, store: Store, { files: [sent], isCut }: Workspace): Promise<void> {
  const warn = (message: string): void => toplevel.transcript.say("warning", message);
  if (isCut)
    warn("this link has been cut short, so clauses are missing and its query was not run; ask for the file itself");
  const { editors, rows } = toplevel.outlook;
  const file = editors === undefined ? undefined : await store.read(editors);
  if (
    sent &&
    holdsClauses(sent.name) &&
    !toplevel.files.current.sheet &&
    (rows.length !== 1 || !file || !areSame(file.bytes, sent.bytes))
  ) {
    warn(
      "you have made changes since you first opened this link, and the answers come from those; Open the original shows what was sent",
    );
  }
}

interface Furnished {
  store: Store;
  isReturning: boolean;
  /** The files that a newer copy of the page has brought, and what is to be said of the sheets among them. */
  updated: string[];
  corrections: string[];
}

/** Opens the workspace's store, with any file that is new to it in the editor. */
async function furnish(workspace: Workspace, coming: Promise<Source>): Promise<Furnished> {
  const store = await Store.open(workspace.id);
  // Where the browser allows no localStorage, there are no drafts.
  if (store.isLasting) await takeDrafts(store).catch(() => {});
  const isKnown = (await store.note("given")) !== undefined;
  const corrections: string[] = [];
  const keepAnswers = async (name: string, newer: Bytes): Promise<boolean> => {
    const form = mayBeSheet(name) && (await formOf(await coming, newer));
    const told = form && (await correct(store, await coming, name, form));
    if (told) corrections.push(told);
    return Boolean(told);
  };
  const added = await give(store, workspace.files, keepAnswers);
  if (added[0] !== undefined) await store.setNote("open", added[0]);
  return { store, isReturning: added.length === 0, updated: isKnown ? added : [], corrections };
}

async function main(): Promise<void> {
  setUpTheme();
  addEventListener("hashchange", () => location.reload());
  const workspace = linkedWorkspace() ?? homeWorkspace();
  if (workspace.title) {
    document.title = `${workspace.title} · ponens`;
    byId("title", HTMLElement).textContent = workspace.title;
    byId("copy-title", HTMLInputElement).value = workspace.title;
  }

  // What is entered before the engine is ready must wait for it.
  const box = byId("command", HTMLTextAreaElement);
  const early: string[] = [];
  box.onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    early.push(box.value);
    box.value = "";
  };

  const compiled = compile();
  const coming = compiled.then((spawn) => new Source(spawn));
  const [furnished, spawn, source] = await Promise.all([furnish(workspace, coming), compiled, coming]);
  const { store, isReturning, updated, corrections } = furnished;
  const toplevel = new Toplevel(spawn, store, source);
  for (const line of early) toplevel.type(line);
  setUpView(toplevel);
  offerCourse(toplevel, source);
  onClick("share", () => shareLink(toplevel));
  onClick("save-copy", () => saveCopy(store, toplevel));
  const marking = new Marking(store, toplevel);
  onClick("mark", () => marking.open());
  if (workspace.kind === "link") announceLink(toplevel, store, workspace);

  await toplevel.files.current.reopen();
  if (workspace.kind === "link") toplevel.inTurn(() => warnOfLink(toplevel, store, workspace));
  if (workspace.query) toplevel.begin(workspace.query);
  else if (!workspace.isCut) welcome(toplevel, isReturning, (await store.names()).filter(isSheet));
  if (updated.length > 0) toplevel.transcript.say("notice", `this copy of the page has brought ${updated.join(", ")}`);
  for (const correction of corrections) toplevel.transcript.say("warning", correction);
  if (!store.isLasting) {
    toplevel.transcript.say("warning", "this browser lets the page store nothing, so download what you want to keep");
  }
  await toplevel.serve();
}

main().catch((error) => {
  const advice = "It needs a browser from 2023 or later, with WebAssembly switched on.";
  byId("log", HTMLElement).append(`ponens could not start (${error}). ${advice}`);
});
