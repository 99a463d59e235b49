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
  if (!source.read) throw new Refusal({ field, message: `Give these first under “${place}”.` });
  return source;
}

async function fittedModes(signal) {
  const { read, part } = await given("life", "from_lives", "Failure modes");
  const named = read.preview?.columns.find(({ role }) => role === "COLUMN_ROLE_MODE")?.name;
  const column = read.extra_columns.find(({ name }) => (named ? name === named : /mode/i.test(name)));
  if (!column) throw new Refusal({ field: "from_lives", message: "The life data have no column of modes." });
  const request = { data: part().data, modes: column.texts, options: { interval_method: "INTERVAL_METHOD_WALD" } };
  const { modes } = await call("AnalysisService/FitModes", request, signal);
  return modes.map(({ mode, failures, fit }) => ({ mode, failures, model: fit?.model }));
}

async function withRates({ analyze_failure_modes: typed }, { values, signal }) {
  const request = { ...typed };
  if (values.from_parts) request.parts = (await given("parts", "from_parts", "Parts list")).read.parts;
  if (values.from_lives) request.observed = [...(typed.observed ?? []), ...(await fittedModes(signal))];
  const source = await sourceOf("worksheet");
  const file = await source.file();
  async function download() {
    const asked = { content: file.content, options: source.read.options, analysis: { ...request, modes: [] } };
    const written = await call("TableService/WriteWorksheet", asked);
    save(fileOf(written), `${file.name.replace(/\.\w+$/, "")} ranked.${written.file_name.split(".").pop()}`);
  }
  const preface = () => file && h("div.row.on-screen", action("Download the worksheet with its priorities", download));
  return { subject: { analyze_failure_modes: request }, preface };
}

/** The technician answers each test with a button, and the search goes on from there. */
function withAnswers(subject, { values, change }) {
  const made = (values.results ?? []).map(({ test, failed }) => [test, failed ? "failed" : "passed"]);
  const button = (text, results) =>
    h("button", { type: "button", onclick: () => change({ results: rows(...results) }) }, text);
  function preface({ sections: [{ blocks }] }) {
    const next = blocks.flatMap((it) => it.figures?.items ?? []).find(({ label }) => label === "Next test")?.value;
    const answers = next && ["passed", "failed"].map((result) => button(`${next} ${result}`, [...made, [next, result]]));
    return h("div.row.on-screen", answers, made.length > 0 && [button("Back", made.slice(0, -1)), button("Start again", [])]);
  }
  return { subject, preface };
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
        from_parts: { label: "Take rates from my parts list", type: "checkbox" },
        from_lives: { label: "Take rates from my life data, by mode", type: "checkbox" },
        run_ids: { label: "Check against the runs", hint: "Their ids, between commas. Modes that they have seen and the worksheet lacks are pointed out." },
        matrix: { label: "Your own matrix", columnsAre: { ranks: { hint: "From the mildest category, between commas." } } },
        observed: { label: "Other modes that were seen" },
      },
      refine: withRates,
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
      question: "In which order should a technician test?",
      subject: "plan_fault_search",
      source: "faults",
      main: ["confirm"],
      fields: {
        results: {
          label: "Results so far",
          columnsAre: {
            failed: { label: "Result", hint: null, type: "text", options: [["", "Choose…"], ["passed", "passed"], ["failed", "failed"]], parse: (text) => text === "failed" },
          },
        },
      },
      refine: withAnswers,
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
        limits: {
          required: true,
          columnsAre: { name: { label: "Parameter", hint: null, options: [["", "Choose…"]] } },
          ...menuOf(({ paths }) => paths.map(({ unit }) => unit).filter(Boolean)),
        },
      },
      example: {
        story: "An amplifier's gain must stay above 90, and its ripple below 39.",
        data: {
          cells: rows(["Time (h)", "Gain", "Ripple"], [0, 100, 20], [250, 98.9, 23.5], [500, 98.1, 22.8], [750, 96.9, 26.9], [1000, 96.1, 26.1], [1250, 95, 29.4]),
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
      question: "Where should the limit lie, for what its errors cost?",
      subject: "plan_screen",
      main: ["good_mean", "good_sd", "bad_mean", "bad_sd", "bad_share", "escape_cost", "reject_cost"],
      example: {
        story: "Leakage is 10 ± 2 in good units and 15 ± 2 in the 4% that are bad. An escape costs 200, and a false reject 5.",
        texts: { good_mean: "10", good_sd: "2", bad_mean: "15", bad_sd: "2", bad_share: "4", escape_cost: "200", reject_cost: "5" },
      },
    },
  ],
};
