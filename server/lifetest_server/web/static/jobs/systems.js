// A whole, from its parts.

import { rows } from "./common.js";

const STATION = `name: Pumping station
time_unit: h

components:
  supply: {mtbf: 200000, mttr: 4}
  pump A: {mtbf: 9000, mttr: 24}
  pump B: {mtbf: 9000, mttr: 24}
  valve: {mtbf: 60000, mttr: 6}
  controller: {mtbf: 120000, mttr: 2}

system:
  series:
    - supply
    - parallel: [pump A, pump B]
    - valve
    - controller
`;
const TREE = `name: Loss of cooling
time_unit: h

gates:
  no cooling: {or: [no flow, no power, blocked cooler]}
  no flow: {k_of_n: [pump A, pump B, pump C], k: 2}
  no power: {and: [grid lost, diesel fails]}

events:
  pump A: {rate: 4e-5}
  pump B: {rate: 4e-5}
  pump C: {rate: 4e-5}
  grid lost: {rate: 1e-4}
  diesel fails: {trials: 120, failures: 2}
  blocked cooler: 0.0005

common_causes:
  dirty water: {events: [pump A, pump B, pump C], beta: 0.05}

mission_time: 720
`;
const FANS = `name: Four fans, of which two are needed
time_unit: h

system:
  k_of_n:
    k: 2
    blocks: [{name: fan, mtbf: 10000, count: 4}]

load_sharing:
  - {components: [fan], exponent: 2}
`;
const GRID = { required: true };
const GENERATED = ["system", "components", "rules", "load_sharing", "outputs", "name"];

/** The text may hold another kind of model, which is then evaluated as it stands. */
const unlessOther =
  (kind) =>
  (_, { read }) =>
    read.kind === kind ? null : { subject: read.subject };

export const SYSTEMS = {
  id: "systems",
  name: "Systems",
  about: "Block diagrams, fault trees, parts lists and redundancy.",
  calculations: [
    {
      id: "diagram",
      name: "Block diagram",
      question: "How reliable is my system, and which part matters most?",
      subject: "evaluate_system",
      source: "model",
      advice: "What you give here takes the place of what the model says.",
      main: ["times"],
      refine: unlessOther("evaluate_system"),
      example: {
        story: "A station of five parts, with two pumps of which one is enough.",
        data: { text: STATION },
        texts: { times: "1000 8760" },
      },
    },
    {
      id: "fault-tree",
      name: "Fault tree",
      question: "How likely is the top event, and what causes it?",
      subject: "evaluate_fault_tree",
      source: "tree",
      advice: "What you give here takes the place of what the model says.",
      main: ["mission_time"],
      refine: unlessOther("evaluate_fault_tree"),
      example: {
        story: "Cooling needs two of three pumps, and the grid or a diesel that failed 2 of 120 starts. The figures are made up.",
        data: { text: TREE },
      },
    },
    {
      id: "dependent",
      name: "Shared loads and outputs",
      question: "What if one failure overloads the rest, or only lowers the output?",
      subject: "evaluate_markov",
      source: "dependent",
      suits: ({ system, outputs }) => Boolean(system || outputs?.length),
      omit: ["states", "transitions", "standby"],
      main: ["times"],
      refine: unlessOther("evaluate_markov"),
      example: {
        story: "Four fans share a load, and each one's failure rate rises as the square of its share.",
        data: { text: FANS },
        texts: { times: "2000" },
      },
    },
    {
      id: "parts",
      name: "Parts list",
      question: "What MTBF does my parts list predict?",
      subject: "predict_rate",
      source: "parts",
      main: ["mission_time", "environment_factor"],
      example: {
        story:
          "A board with five kinds of part, whose rates are in failures per billion hours. The figures are made up.",
        data: {
          cells: rows(
            ["Part", "Quantity", "FIT"],
            ["Processor", 1, 120],
            ["Regulator", 2, 45],
            ["Capacitor", 64, 2.5],
            ["Resistor", 110, 0.4],
            ["Connector", 4, 30],
          ),
        },
        texts: { mission_time: "8760" },
      },
    },
    {
      id: "allocation",
      name: "Allocation",
      question: "How should a requirement be shared among the parts?",
      subject: "allocate_requirement",
      main: ["parts", "mtbf", "reliability", "mission_time"],
      fields: { parts: GRID },
      example: {
        story: "A system must reach an MTBF of 5,000 h. Its three units have 40, 120 and 240 elements.",
        texts: { parts: rows(["Supply", 40], ["Receiver", 120], ["Processor", 240]), mtbf: "5000" },
      },
    },
    {
      id: "redundancy",
      name: "Best redundancy",
      question: "Where does redundancy buy the most?",
      subject: "optimize_redundancy",
      main: ["stages", "target", "budget"],
      fields: { stages: GRID },
      example: {
        story: "Three stages in series must together reach 99%, at the least cost.",
        texts: { stages: rows(["Valve", 90, 2], ["Drive", 80, 5], ["Sensor", 95, 1]), target: "99" },
      },
    },
    {
      id: "standby",
      name: "Standby group",
      question: "How available is a unit with spares and repair crews?",
      subject: "evaluate_markov",
      suits: ({ standby }) => Boolean(standby),
      omit: [
        "states",
        "transitions",
        ".crews",
        ...GENERATED,
        ...["reliability", "unreliability", "short_share", "capacity", "trials", "failures", "test"].map((name) => `units.${name}`),
      ],
      main: ["units", "spares", "needed", "crews", "switch_reliability", "times"],
      fields: { units: { ...GRID, columnsAre: { mtbf: { hint: "In place of the rate." } } } },
      example: {
        story: "A pump with an MTBF of 2,000 h has one cold spare. One crew repairs it in 24 h.",
        texts: { units: rows(["Pump", "", 2000, 24]), spares: "1", crews: "1", times: "1000 8760" },
      },
    },
    {
      id: "markov",
      name: "Markov model",
      question: "How much time does a system spend in each state?",
      subject: "evaluate_markov",
      omit: ["standby", "crews", "confidence", "sides", ...GENERATED],
      main: ["states", "transitions", "times"],
      fields: {
        states: { ...GRID, hint: "The system starts in the first." },
        transitions: { ...GRID, columnsAre: { start: { label: "From" }, end: { label: "To" } } },
      },
      example: {
        story: "A machine wears, fails and is repaired.",
        texts: {
          states: rows(["running"], ["worn"], ["failed", "yes"]),
          transitions: rows(["running", "worn", 0.002], ["worn", "failed", 0.01], ["failed", "running", 0.1]),
          times: "100 1000",
        },
      },
    },
    {
      id: "spares",
      name: "Spares for a mission",
      question: "How many spares does a mission need?",
      subject: "size_spares",
      main: ["rate", "mission_time", "target", "elements"],
      example: {
        story: "A system of four like elements fails once in 500 h. It must last 200 h with a chance of 99%.",
        texts: { rate: "0.002", mission_time: "200", target: "99", elements: "4" },
      },
    },
    {
      id: "sections",
      name: "Redundant sections",
      question: "Into how many redundant sections should I divide it?",
      subject: "optimize_sections",
      main: ["unreliability", "switch_unreliability", "spares"],
      example: {
        story: "A system fails with a chance of 5%, and each switch with 0.2%.",
        texts: { unreliability: "5", switch_unreliability: "0.2" },
      },
    },
    {
      id: "drift",
      name: "Tolerance drift",
      question: "Will the output stay in tolerance with heat and age?",
      subject: "predict_drift",
      advice: "Give the tolerances, the changes and the limit all in one measure, such as percent.",
      main: ["elements", "limit", "time", "temperatures"],
      fields: {
        elements: GRID,
        in_percent: {
          label: "Deviations are in",
          hint: "Required with a formula.",
          type: undefined,
          options: [["", "Either"], ["percent", "Percent"], ["fractions", "Fractions"]],
          parse: (text) => text === "percent",
          infer: (_, { in_percent }) => ({ true: "percent", false: "fractions" })[in_percent] ?? "",
        },
        outputs: { columnsAre: { influences: { attributes: { placeholder: "R1=1 R2=-1" } } } },
      },
      example: {
        story: "A divider of two 1% resistors must stay within 1% from −20 to 70 °C, for 10,000 h.",
        texts: {
          elements: rows(
            ["R1", -0.5, 1, 0.005, 0.002, 0.002, "2e-5", "1e-5"],
            ["R2", 0.5, 1, 0.01, 0.004, 0.004, "6e-5", "2e-5"],
          ),
          limit: "1",
          time: "10000",
          temperatures: "-20 70",
        },
      },
    },
  ],
};
