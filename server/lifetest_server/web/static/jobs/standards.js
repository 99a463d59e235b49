// The plans that contracts name.

import { rows, UNSEEN } from "./common.js";

const menu = (...values) => values.map((value) => [value, value]);
const ofStandard = (name) => (request) => request.standard.toUpperCase().includes(name);
const LOT = {
  lot_size: { required: true, hint: null },
  aql: { label: "AQL", required: true, hint: "As the standard prints it, such as 1.0 or 0.65." },
  level: { label: "Inspection level", hint: null, options: menu("II", "I", "III", "S-1", "S-2", "S-3", "S-4") },
  inspection: { only: (value) => !value.endsWith("DISCONTINUED"), hint: null },
};

export const STANDARDS = [
  {
    id: "mil-std-105",
    name: "MIL-STD-105E",
    question: "Which sample does MIL-STD-105E call for?",
    subject: "plan_standard",
    suits: ofStandard("105"),
    omit: ["confidence", "failures", "units"],
    main: ["lot_size", "aql", "level", "inspection"],
    fields: { ...LOT, standard: UNSEEN },
    derive: () => ({ standard: "MIL-STD-105E" }),
    example: { story: "Lots of 1,000 are inspected at level II, to an AQL of 1.0.", texts: { lot_size: "1000", aql: "1.0" } },
  },
  {
    id: "switching",
    name: "Switching rules",
    question: "Normal, tightened or reduced: which inspection applies to the next lot?",
    subject: "follow_inspection",
    source: "lots",
    main: ["lot_size", "aql", "level", "inspection", "confirm_reduced"],
    fields: {
      ...LOT,
      lot_size: { required: true, label: "Size of the next lot", hint: "Also of those that give none." },
      inspection: { ...LOT.inspection, label: "Inspection of the first lot" },
    },
    example: {
      story: "Five lots of about 1,000 were inspected to an AQL of 1.0.",
      texts: { lot_size: "1000", aql: "1.0" },
      data: { cells: rows(["Lot", "Defectives"], ["L1", 0], ["L2", 3], ["L3", 1], ["L4", 4], ["L5", 0]) },
    },
  },
  {
    id: "mil-std-690",
    name: "MIL-STD-690D",
    question: "How many hours does a failure-rate level of MIL-STD-690D take?",
    subject: "plan_standard",
    suits: ofStandard("690"),
    omit: ["lot_size", "aql", "inspection", "sampling"],
    main: ["level", "confidence", "failures", "units"],
    fields: {
      standard: UNSEEN,
      level: { label: "Failure-rate level", hint: null, options: menu(..."MPRSUV") },
      confidence: { hint: "60 or 90 to qualify, and 10 to maintain." },
      failures: { label: "Failures allowed", hint: null, attributes: { placeholder: "0" } },
      units: { label: "Units on test", hint: null },
    },
    derive: () => ({ standard: "MIL-STD-690D" }),
    example: { story: "Level M is to be qualified on 100 units, with no failure.", texts: { units: "100" } },
  },
];
