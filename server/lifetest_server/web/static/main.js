// Shows the view that the address names.

import { homeView } from "./home.js";
import { CALCULATIONS, addressOf } from "./jobs/index.js";
import { presentAddress } from "./jobs/old_addresses.js";
import { listView } from "./runs/list.js";
import { runView } from "./runs/view.js";
import { fill, h } from "./shared/dom.js";
import { problem, progress } from "./shared/widgets.js";
import { studiesView } from "./studies/list.js";
import { calculationView, studyView } from "./work/opening.js";

const main = document.querySelector("main");
let leaving = new AbortController();

/** A view has its `element`, and perhaps a `title` and what to do `onShown`. */
function viewAt(path, parameters, signal) {
  const [section, id, revision] = path.split("/").slice(1).map(decodeURIComponent);
  if (section === "runs") return { title: "Runs", element: id ? runView(id, signal) : listView(signal) };
  if (section === "studies") return id ? studyView(id, revision, signal) : { title: "Studies", element: studiesView() };
  const calculation = CALCULATIONS.find((it) => addressOf(it) === path);
  if (calculation) return calculationView(calculation, parameters, signal);
  return { element: homeView(section && "There is no page at that address. Choose a question below.") };
}

async function route() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  history.replaceState(null, "", presentAddress(location.hash));
  const [path, ...query] = location.hash.split("?");
  const links = [...document.querySelectorAll(".masthead nav a")];
  const current = links.findLast((link) => path.startsWith(link.hash)) ?? links[0];
  for (const link of links) link.ariaCurrent = link === current ? "page" : null;
  fill(main, progress("Loading…"));
  try {
    const view = await viewAt(path, new URLSearchParams(query.join("?")), signal);
    signal.throwIfAborted();
    fill(main, view.element);
    document.title = `${view.title ?? main.querySelector("h1").textContent} · Lifetest`;
    view.onShown?.();
  } catch (refusal) {
    if (!signal.aborted) fill(main, h("div.card", h("h1", "This can't be opened"), problem(refusal)));
  }
}

addEventListener("hashchange", () => {
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
  route();
});
route();
