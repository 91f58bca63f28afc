import { byId, onClick } from "./dom";
import { takeDrafts } from "./drafts";
import { compile } from "./module";
import { saveCopy, shareLink } from "./sharing";
import { Source } from "./source";
import { Store } from "./store";
import { Toplevel } from "./toplevel";
import { setUpTheme, setUpView } from "./view";
import { offerCourse, welcome } from "./welcome";
import { give, home, homeWorkspace, linkedWorkspace, type Workspace } from "./workspace";

/** Says that a link is open, and offers the ways out of it. */
function announceLink(toplevel: Toplevel, store: Store): void {
  byId("visiting", HTMLElement).hidden = false;
  onClick("go-home", () => location.assign(home()));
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

/** Opens the workspace's store, with any file that is new to it in the editor. */
async function furnish(workspace: Workspace): Promise<{ store: Store; isReturning: boolean }> {
  const store = await Store.open(workspace.id);
  // Where the browser allows no localStorage, there are no drafts.
  if (store.isLasting) await takeDrafts(store).catch(() => {});
  const [first] = await give(store, workspace.files);
  if (first !== undefined) await store.setNote("open", first);
  return { store, isReturning: first === undefined };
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

  const [{ store, isReturning }, spawn] = await Promise.all([furnish(workspace), compile()]);
  const source = new Source(spawn);
  const toplevel = new Toplevel(spawn, store, source);
  for (const line of early) toplevel.type(line);
  setUpView(toplevel);
  offerCourse(toplevel, source);
  onClick("share", () => shareLink(toplevel));
  onClick("save-copy", () => saveCopy(store, toplevel));
  if (workspace.kind === "link") announceLink(toplevel, store);

  await toplevel.files.reopen();
  if (workspace.query) toplevel.query(workspace.query);
  else welcome(toplevel, isReturning);
  if (!store.isLasting) {
    toplevel.transcript.say("warning", "this browser lets the page store nothing, so download what you want to keep");
  }
  await toplevel.serve();
}

main().catch((error) => {
  const advice = "It needs a browser from 2023 or later, with WebAssembly switched on.";
  byId("log", HTMLElement).append(`ponens could not start (${error}). ${advice}`);
});
