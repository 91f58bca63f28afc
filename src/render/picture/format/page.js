"use strict";
{
  const all = (selector) => [...document.querySelectorAll(selector)];
  const byId = (id) => document.getElementById(id);
  const root = document.documentElement;
  const captions = all("#captions p");
  const items = all("[data-item]");
  const clauses = all("[data-clause]");
  const last = captions.length - 1;
  let step = 0;
  let zoom = 1;

  const reveal = (element) => element?.scrollIntoView({ block: "nearest", inline: "nearest" });

  function show(wanted) {
    if (last < 0) return;
    step = Math.max(0, Math.min(last, wanted));
    const now = Number(captions[step].dataset.about);
    const newest = captions.slice(0, step + 1).reduce((most, p) => Math.max(most, p.dataset.about), 0);
    const used = new Set(captions[step].dataset.clauses.split(" "));
    captions.forEach((caption, n) => (caption.hidden = n !== step));
    items.forEach((item, n) => {
      item.classList.toggle("later", n > newest);
      item.classList.toggle("now", n === now);
    });
    clauses.forEach((clause) => clause.classList.toggle("lit", used.has(clause.dataset.clause)));
    byId("notes").classList.toggle("later", step < last);
    byId("counter").textContent = `${step} / ${last}`;
    for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", step === 0);
    for (const id of ["next", "last"]) byId(id).setAttribute("aria-disabled", step === last);
    reveal(document.querySelector(".lit"));
    reveal(items[now].querySelector("rect") ?? items[now]);
  }

  function magnify(factor) {
    zoom = Math.max(0.4, Math.min(3, zoom * factor));
    root.style.setProperty("--zoom", zoom);
    if (factor > 1) root.classList.remove("fit");
    show(step);
  }

  // Each action has a button of the same name. Page Up and Page Down are what a presenter's clicker sends.
  const actions = {
    first: { keys: ["Home"], run: () => show(0) },
    back: { keys: ["ArrowLeft", "ArrowUp", "PageUp"], run: () => show(step - 1) },
    next: { keys: ["ArrowRight", "ArrowDown", "PageDown", " "], run: () => show(step + 1) },
    last: { keys: ["End"], run: () => show(last) },
    smaller: { keys: ["-"], run: () => magnify(1 / 1.15) },
    larger: { keys: ["+", "="], run: () => magnify(1.15) },
    fit: { keys: ["f", "F"], run: () => (root.classList.toggle("fit"), show(step)) },
    theme: { keys: ["d", "D"], run: () => root.classList.toggle("dark") },
  };
  if (!document.querySelector("svg")) byId("fit").remove();
  const available = Object.entries(actions).filter(([id]) => byId(id));
  for (const [id, { run }] of available) byId(id).addEventListener("click", run);
  document.addEventListener("keydown", (event) => {
    const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
    if (event.altKey || event.ctrlKey || event.metaKey || pressesButton) return;
    const [, action] = available.find(([, { keys }]) => keys.includes(event.key)) ?? [];
    if (!action) return;
    event.preventDefault();
    action.run();
  });

  const dark = matchMedia("(prefers-color-scheme: dark)");
  const followSystem = () => root.classList.toggle("dark", dark.matches);
  dark.addEventListener("change", followSystem);
  followSystem();
  show(0);
}
