// What is done before and after a test: failure modes, fault finding, and decisions on single units.

import { call, Refusal } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { fileOf, save } from "../shared/outputs.js";
import { action } from "../shared/widgets.js";
import { sourceOf } from "../sources/index.js";
import { rows } from "./common.js";

/** What the user gave to another question. */
async function given(kind, field, place) {
  const source = await sourceOf(kind);
  await source.settle();
  if (!source.read) throw new Refusal({ field, message: `Give these first under ${place}.` });
  return source;
}

async function fittedModes(signal) {
  const { read, part } = await given("life", "from_lives", "“Analyse failures”, “Failure modes”");
  const named = read.preview?.columns.find(({ role }) => role === "COLUMN_ROLE_MODE")?.name;
  const column = read.extra_columns.find(({ name }) => (named ? name === named : /mode/i.test(name)));
  if (!column) throw new Refusal({ field: "from_lives", message: "The life data have no column of modes." });
  const request = { data: part().data, modes: column.texts, options: { interval_method: "INTERVAL_METHOD_WALD" } };
  const { modes } = await call("AnalysisService/FitModes", request, signal);
  return modes.map(({ mode, failures, fit }) => ({ mode, failures, model: fit?.model }));
}

/** Each is a run's name, which is what the page shows, or else its id. */
async function idsOf(runs, signal) {
  async function named(text) {
    const found = await call("RunService/ListRuns", { name_contains: text }, signal);
    const ids = found.runs.filter(({ name }) => name.toLowerCase() === text.toLowerCase()).map(({ id }) => id);
    if (ids.length) return ids;
    await call("RunService/GetRun", { run_id: text }, signal).catch((refusal) => {
      if (refusal.field !== "run_id") throw refusal;
      throw new Refusal({ field: "run_ids", message: `No run has the name or the id “${text}”.` });
    });
    return text;
  }
  return [...new Set((await Promise.all(runs.map(named))).flat())];
}

async function withRates({ analyze_failure_modes: typed }, { values, signal }) {
  const request = { ...typed };
  if (values.from_parts) request.parts = (await given("parts", "from_parts", "“Systems”, “Parts list”")).read.parts;
  if (values.from_lives) request.observed = [...(typed.observed ?? []), ...(await fittedModes(signal))];
  if (typed.run_ids) request.run_ids = await idsOf(typed.run_ids, signal);
  return { subject: { analyze_failure_modes: request } };
}

function writeBack({ analyze_failure_modes: request }, _, { source }) {
  const { held, corrects } = source.state();
  if (held || !source.read) return null;
  async function download() {
    const { name, content } = await source.file();
    const asked = { content, options: source.read.options, analysis: { ...request, modes: [] } };
    const written = await call("TableService/WriteWorksheet", asked);
    const stem = source.state().file ? name.replace(/\.\w+$/, "") : "worksheet";
    save(fileOf(written), `${stem} ranked.${written.file_name.split(".").pop()}`);
  }
  const loss = "It will hold the grid, with your other columns, but not the titles and formats of your file.";
  return h(
    "div.row.on-screen",
    action("Download the worksheet with its priorities", download),
    corrects && h("span.quiet", loss),
  );
}

/** The technician answers each test with a button, and the search goes on from there. */
function answerButtons({ plan_fault_search: { results = [] } }, { sections: [{ blocks }] }, { change }) {
  const made = results.map(({ test, failed }) => [test, failed ? "failed" : "passed"]);
  const button = (text, all) => h("button", { type: "button", onclick: () => change({ results: rows(...all) }) }, text);
  const next = blocks.flatMap((it) => it.figures?.items ?? []).find(({ label }) => label === "Next test")?.value;
  return h(
    "div.row.on-screen",
    next && ["passed", "failed"].map((result) => button(`${next} ${result}`, [...made, [next, result]])),
    made.length > 0 && [
      button("Back", made.slice(0, -1)),
      button("Start again", []),
      h("span.quiet", `So far: ${made.map((it) => it.join(" ")).join(", ")}.`),
    ],
  );
}

const menuOf = (namesIn) => ({
  follow(read, form, _, { columns: [column] }) {
    column.options = [["", "Choose…"], ...namesIn(read).map((name) => [name, name])];
  },
});

const BOARD = {
  cells: rows(
    ["Fault", "Weight", "Supply", "Clock", "Output", "Self-test"],
    ["Fuse", 30, "x", "x", "x", "x"],
    ["Oscillator", 10, "", "x", "x", "x"],
    ["Driver", 45, "", "", "x", ""],
    ["Memory", 15, "", "", "", "x"],
    ["Cost", "", 1, 6, 2, 4],
  ),
};
const fated = (fate, ...units) => units.map((values, at) => [`${fate || "new"} ${at + 1}`, ...values, fate]);

export const DIAGNOSIS = {
  id: "diagnosis",
  name: "FMEA, faults and screening",
  about: "Before and after a test: what can fail, where, and which unit.",
  calculations: [
    {
      id: "fmea",
      name: "FMEA and FMECA",
      question: "Which failure modes should we act on first?",
      subject: "analyze_failure_modes",
      source: "worksheet",
      omit: ["parts"],
      main: ["mission_time", "from_parts", "from_lives", "run_ids"],
      fields: {
        mission_time: { hint: "For criticality, in the unit of the rates or lives: hours, for FIT. A row's own operating time comes first." },
        from_parts: {
          label: "Take rates from my parts list",
          hint: "The one under “Systems”. It serves items of the same names.",
          type: "checkbox",
          infer: (_, { parts }) => (parts?.length ? "yes" : ""),
        },
        from_lives: {
          label: "Take rates from my life data, by mode",
          hint: "Those under “Analyse failures”. Each mode gets a Weibull fit.",
          type: "checkbox",
          infer: (_, { observed }) => (observed?.some(({ model }) => model) ? "yes" : ""),
        },
        run_ids: {
          label: "Check against the runs",
          hint: "Names or ids, between commas. Finds modes that the worksheet lacks.",
        },
        matrix: { label: "Your own matrix", columnsAre: { ranks: { hint: "From the mildest category, between commas." } } },
        observed: { label: "Other modes that were seen" },
      },
      refine: withRates,
      tools: writeBack,
      example: {
        story: "A valve's worksheet, in which the product of the scores hides the one fatal mode.",
        data: {
          cells: rows(
            ["Item", "Failure mode", "Severity", "Occurrence", "Detection", "Category", "Frequency", "Occurrence after"],
            ["Valve", "Body ruptures", 10, 2, 3, "catastrophic", "rare", 1],
            ["", "Gland leaks", 5, 7, 4, "marginal", "frequent", 3],
            ["", "Fails to close", 8, 3, 5, "critical", "possible", ""],
            ["", "Stem is stiff", 4, 5, 6, "marginal", "rare", ""],
            ["Handwheel", "Paint peels", 2, 8, 9, "minor", "frequent", ""],
          ),
        },
      },
    },
    {
      id: "coverage",
      name: "Test coverage",
      question: "Which faults do my tests miss, and which probes do I need?",
      subject: "analyze_coverage",
      source: "faults",
      main: ["time"],
      fields: { time: { label: "Time in use", hint: "With rates, it adds the coverage by probability." } },
      example: {
        story: "Five blocks with a feedback loop, of which three can be probed. The figures are made up.",
        data: {
          cells: rows(
            ["Block", "Feeds", "Failure rate (FIT)", "Cost"],
            ["Supply", "Mixer, Lamp", 200, 1],
            ["Mixer", "Filter", 500, ""],
            ["Filter", "Mixer, Output", 100, 3],
            ["Output", "", 300, 1],
            ["Lamp", "", 900, ""],
          ),
        },
      },
    },
    {
      id: "fault-search",
      name: "Fault search",
      question: "In which order should a technician test, to find a fault?",
      subject: "plan_fault_search",
      source: "faults",
      main: ["confirm"],
      fields: {
        confirm: { label: "Confirm the fault", hint: "A failed test must show it. Ruling out the others is not enough." },
        results: {
          label: "Results so far",
          columnsAre: {
            failed: {
              label: "Result",
              hint: null,
              type: "text",
              options: [["", "Choose…"], ...["passed", "failed"].map((it) => [it, it])],
              parse: (text) => text === "failed",
              written: (failed) => (failed ? "failed" : "passed"),
            },
          },
        },
      },
      tools: answerButtons,
      example: { story: "A board has four faults and four tests, whose times are in minutes.", data: BOARD },
    },
    {
      id: "unit-forecast",
      name: "Forecast for one unit",
      question: "When should this unit be replaced, by its own readings?",
      subject: "forecast_unit",
      source: "readings",
      main: ["limits", "confidence", "for_reading", "last_crossing"],
      fields: {
        for_reading: { label: "Bound a single reading", hint: "With its scatter, and not only the true value." },
        last_crossing: { label: "Fails only when all have crossed", hint: "Otherwise the first crossing ends its life." },
        limits: {
          required: true,
          columnsAre: { name: { label: "Parameter", hint: null, options: [["", "Choose…"]] } },
          ...menuOf(({ paths }) => paths.map(({ unit }) => unit).filter(Boolean)),
        },
      },
      example: {
        story: "An amplifier's gain must stay above 90, and its ripple below 39.",
        data: {
          cells: rows(
            ["Time (h)", "Gain", "Ripple"],
            [0, 100, 20],
            [250, 98.9, 23.5],
            [500, 98.1, 22.8],
            [750, 96.9, 26.9],
            [1000, 96.1, 26.1],
            [1250, 95, 29.4],
          ),
        },
        texts: { limits: rows(["Gain", 90], ["Ripple", "", 39]) },
      },
    },
    {
      id: "screen",
      name: "Screening",
      question: "Can early measurements pick out the units that will fail?",
      subject: "screen_units",
      source: "screening",
      main: ["rule", "bad_share", "escape_cost", "reject_cost"],
      example: {
        story: "Fourteen units were measured and then followed. Three new ones await a verdict.",
        data: {
          cells: rows(
            ["Unit", "Gain", "Leakage", "Fate"],
            ...fated("good", [73, 1.2], [52, 0.9], [61, 1.7], [66, 1.1], [58, 1.4], [70, 1.6], [49, 1.5], [64, 1]),
            ...fated("bad", [37, 2.1], [43, 2], [55, 1.8], [41, 1.4], [48, 2.4], [60, 2.2]),
            ...fated("", [60, 1.3], [50, 1.7], [42, 2.2]),
          ),
        },
      },
    },
    {
      id: "screen-limits",
      name: "Screening limits",
      question: "Where should a screening limit lie, for what its errors cost?",
      subject: "plan_screen",
      main: ["good_mean", "good_sd", "bad_mean", "bad_sd", "bad_share", "escape_cost", "reject_cost"],
      fields: {
        good_mean: { hint: "Of the measurement, in good units." },
        bad_mean: { hint: "Of the measurement, in bad units." },
      },
      example: {
        story: "Leakage is 10 ± 2 in good units and 15 ± 2 in the 4% that are bad. An escape costs 200, and a false reject 5.",
        texts: {
          ...{ good_mean: "10", good_sd: "2", bad_mean: "15", bad_sd: "2" },
          ...{ bad_share: "4", escape_cost: "200", reject_cost: "5" },
        },
      },
    },
  ],
};
