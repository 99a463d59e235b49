// What a calculation's page begins with: what its address says, a saved study, or the work in hand.

import { CALCULATIONS, calculationFor } from "../jobs/index.js";
import { call } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { kept } from "../shared/kept.js";
import { sourceOf } from "../sources/index.js";
import { studyBanner } from "../studies/banner.js";
import { savedForm, studyInHand } from "../studies/saving.js";
import { sentOn } from "./onward.js";
import { workbench } from "./view.js";

// The calculation that was open last.
let previous = null;

async function opened(calculation, leaving) {
  const source = calculation.source && (await sourceOf(calculation.source));
  leaving.throwIfAborted();
  const before = previous;
  previous = calculation;
  return { source, before, page: workbench(calculation, source, leaving) };
}

export async function calculationView(calculation, parameters, leaving) {
  const { source, before, page } = await opened(calculation, leaving);
  const own = kept(`work.${calculation.id}`);
  const { run, ...texts } = Object.fromEntries(parameters);
  const passedOn = source?.passedOn?.();
  const fitted = sentOn();
  // Questions about one requirement don't ask for it twice.
  const related = calculation.shares && calculation.shares === before?.shares && kept(`work.${before.id}`);
  const isOwn = own?.query === parameters.toString();
  if (run && calculation.source === "life")
    await page.replace({ ...own, study: undefined, data: await runData(source, run, leaving) });
  else if (fitted) await page.replace({ texts: fitted.texts }, fitted.notice);
  else if (passedOn) await page.replace({ data: passedOn });
  else if (parameters.size && !isOwn) await page.replace({ texts });
  else
    await page.load(
      related && !Object.keys(own?.texts ?? {}).length ? { texts: related.texts } : (own ?? {}),
      own?.study && studyInHand(own.study),
    );
  const wanted = !passedOn && !fitted && !run && (parameters.size || own?.calculated || !calculation.main.length);
  // Once it is on the page, so that a field at fault can take the focus.
  return { element: page.element, onShown: () => wanted && page.calculate() };
}

/** The lives are fetched once, so that every result on the page is of the same moment of the run. */
async function runData(source, run_id, signal) {
  const { data } = await call("RunService/GetRunData", { run_id }, signal);
  const summary = `The lives of the run ${run_id} as it stood when they were fetched. Each replacement, repair or restart begins a new life.`;
  return source.holding({ data }, `the run ${run_id}`, summary);
}

export async function studyView(study_id, revision, leaving) {
  const { study } = await call("StudyService/GetStudy", { study_id, revision }, leaving);
  const request = study.subject[study.kind];
  const saved = savedForm(study);
  const known = CALCULATIONS.find(({ id }) => id === saved?.calculation);
  const calculation = known ?? calculationFor(study.kind, request);
  const { source, page } = await opened(calculation, leaving);
  // A study from the client or the command line has no form, so its request is turned back into one.
  const given = () =>
    source?.holding(
      calculation.dataOf?.(request) ?? request,
      study.file_name || `the study “${study.name}”`,
      "The data as they were saved with this study.",
    );
  const work = known ? { texts: saved.texts, data: saved.source } : { texts: page.textsOf(request), data: given() };
  await page.replace(
    { ...work, study: { id: study.id, name: study.name, revision: study.latest_revision } },
    "",
    studyBanner(study),
  );
  const preface = ({ headline }) =>
    headline !== study.document.headline &&
    h(
      "p.callout.caution",
      `The answer has changed since it was saved by Lifetest ${study.version}. It was then: ${study.document.headline}`,
    );
  const address = location.hash;
  return {
    element: page.element,
    title: study.name,
    onShown: () => page.show({ subject: study.subject, preface }, address),
  };
}
