// The jobs and their calculations. A calculation says only what its request's schema can't:
//   id, name, question   its address, its short name and its heading
//   subject              its field of Subject, or several with their `names` for a comparison
//   source               where its data come from, as sources/index.js names it
//   main                 the fields that are in view; the others go under "More options", but for those in `omit`
//   fields               changes to a field's spec (see shared/form.js), or a field that only the page has
//   example              its `story`, the form's `texts` and the source's `data`
// A few also have:
//   derive               more values of the request, from those that were typed
//   refine               the subject to ask about instead, perhaps with a `preface` to its answer
//   tools                what stands over any answer, a reopened study's too, from its subject and its summary
//   meanwhile            a quicker `subject` to show first, and what is still `awaited`
//   suits                whether a request belongs here, where several calculations have one subject
//   dataOf               the part of a request that its source holds, where that is not at the top
//   sameAs               the id of the calculation that asks the same of a given life, and stands for both in menus
//   advice, shares       a line over the form; a name shared by those that take their texts from one another

import { ACCELERATE } from "./accelerate.js";
import { ACCEPT } from "./accept.js";
import { COMPARE } from "./compare.js";
import { DIAGNOSIS } from "./diagnosis.js";
import { FAILURES } from "./failures.js";
import { FIELD } from "./field.js";
import { FOLLOW } from "./follow.js";
import { SHOW } from "./show.js";
import { SYSTEMS } from "./systems.js";
import { UPKEEP } from "./upkeep.js";

export const JOBS = [SHOW, ACCEPT, FOLLOW, FAILURES, COMPARE, ACCELERATE, FIELD, UPKEEP, SYSTEMS, DIAGNOSIS];
export const CALCULATIONS = JOBS.flatMap((job) => job.calculations);

export const jobOf = (calculation) => JOBS.find((job) => job.calculations.includes(calculation));
export const addressOf = (calculation) => `#/${jobOf(calculation).id}/${calculation.id}`;

/** The calculation for a given life and the one for life data, or nothing where a question has only one. */
export function twinsOf(calculation) {
  const id = calculation.sameAs ?? calculation.id;
  const fitted = CALCULATIONS.find((it) => it.sameAs === id);
  return fitted && [CALCULATIONS.find((it) => it.id === id), fitted];
}

export function calculationFor(subject, request) {
  const candidates = CALCULATIONS.filter((it) => it.subject === subject);
  return candidates.find((it) => it.suits?.(request)) ?? candidates.find((it) => !it.suits);
}
