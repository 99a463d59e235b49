// The family to fit when the user names none, and fits by a column of the table.

import { call } from "../shared/api.js";
import { roleOf } from "../sources/roles.js";

const WEIBULL = "DISTRIBUTION_WEIBULL";

const columnsOf = (read) => read?.preview?.columns.filter((it) => ["other", "group"].includes(roleOf(it))) ?? [];
const groupingOf = (read) => columnsOf(read).find((column) => roleOf(column) === "group");

/** A menu of the column that has the role "group". `none` is what it calls having no such column. */
export function groupField(label, none) {
  return {
    label,
    options: [["", none]],
    when: (_, read) => columnsOf(read).length > 0,
    follow(read, form) {
      form.setOptions("by", [["", none], ...columnsOf(read).map((column) => [column.number, column.name])]);
      return { by: String(groupingOf(read)?.number ?? "") };
    },
    onChoose(number, source) {
      const column = columnsOf(source.read).find((it) => String(it.number) === number);
      return column ? source.assign(column, "group") : source.assign(groupingOf(source.read), "other");
    },
  };
}

/** The subject names its family, so that the plot, the tests and the report are of the same. */
export async function fitsOf({ fit: { data, options = {} } }, { values, given, read, signal }) {
  const groups = values.by ? given.groups : [];
  const samples = groups.length > 1 ? groups.map((group) => group.data) : [data];
  const distribution = options.distribution ?? (options.known_shape ? WEIBULL : await shared(samples, signal));
  const subjects = samples.map((sample) => ({ fit: { data: sample, options: { ...options, distribution } } }));
  if (subjects.length === 1) return { subject: subjects[0] };
  const titleOf = (name) => [values.title, `${groupingOf(read).name}: ${name}`].filter(Boolean).join(", ").slice(-200);
  return { subject: { comparison: { subjects, names: groups.map(({ name }) => name) } }, titleOf };
}

/** Groups are compared like with like: by the family that all are recommended, or else the Weibull. */
async function shared(samples, signal) {
  const families = new Set();
  for (const data of samples) {
    families.add(await recommended(data, signal));
    if (families.size > 1 || families.has(WEIBULL)) return WEIBULL;
  }
  return [...families][0];
}

/** Data that have no Weibull fit get its refusal, which says what to do, and not whichever family is left. */
async function recommended(data, signal) {
  try {
    const ranked = await call("AnalysisService/RankDistributions", { data, skip_tests: true }, signal);
    return ranked.fits.some((fit) => fit.distribution === WEIBULL && fit.error) ? WEIBULL : ranked.recommended;
  } catch {
    signal.throwIfAborted();
    return WEIBULL;
  }
}
