// Shows the view that the address names. Plan and Analyse keep their state while another view is shown.

import { analyseView } from "./analyse/view.js";
import { planView } from "./plan/view.js";
import { listView } from "./runs/list.js";
import { runView } from "./runs/view.js";

const main = document.querySelector("main");
const kept = {};
let leaving = new AbortController();

function route() {
  leaving.abort();
  leaving = new AbortController();
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
  const [name, id] = path.split("/");
  const section = ["analyse", "runs"].includes(name) ? name : "plan";
  if (section === "runs") {
    main.replaceChildren(id ? runView(id, leaving.signal) : listView(leaving.signal));
  } else {
    kept[section] ??= section === "plan" ? planView() : analyseView();
    main.replaceChildren(kept[section].element);
    kept[section].open(new URLSearchParams(query));
  }
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.dataset.section === section ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.textContent} · Lifetest`;
  }
}

addEventListener("hashchange", () => {
  route();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
route();
