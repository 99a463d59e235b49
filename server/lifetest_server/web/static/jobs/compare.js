// One product against another, and one plan against another.

import { rows } from "./common.js";
import { FACTORS, withColumns } from "./conditions.js";
import { groupField } from "./fitting.js";
import { STRESS_STRENGTH } from "./margins.js";

const supplied = (name, failures, survivors) => [
  ...failures.map((hours) => [name, hours, "Failed"]),
  ...Array(survivors).fill([name, 3000, "Suspended"]),
];
const SUPPLIERS = rows(
  ["Supplier", "Hours", "Status"],
  ...supplied("A", [512, 783, 941, 1128, 1296, 1457, 1683, 1874, 2139, 2566], 2),
  ...supplied("B", [1147, 1592, 1931, 2218, 2473, 2689, 2921], 5),
);

const requirement = {
  acceptable_mtbf: 2000,
  rejectable_mtbf: 1000,
  producer_risk: 0.1,
  consumer_risk: 0.1,
  time_unit: "h",
};
const plan = (name, subject) => ({ name, subject: { [subject]: { requirement, units: 10 } } });

export const COMPARE = {
  id: "compare",
  name: "Compare",
  about: "Suppliers, lots or designs on one plot; plans side by side.",
  calculations: [
    {
      id: "groups",
      name: "Suppliers or lots",
      question: "Does supplier A outlast supplier B?",
      subject: "compare_groups",
      source: "life",
      advice: "Give one table, with a column that names each unit's supplier, lot or design.",
      main: ["by", "distribution", "quantiles", "confidence"],
      fields: {
        by: {
          ...groupField("Groups are named in", "Choose a column…"),
          required: true,
          when: (_, read) => !read?.groups.length || read.preview,
        },
        quantiles: { attributes: { placeholder: "10 50" } },
      },
      example: {
        story: "12 bearings from each of two suppliers ran for up to 3,000 h. The figures are made up.",
        data: { cells: SUPPLIERS, options: { group_column: "Supplier" } },
      },
    },
    {
      id: "factors",
      name: "Several factors",
      question: "How much do supplier, lot and design each change life?",
      subject: "fit_accelerated",
      suits: ({ stresses }) => !stresses?.length,
      source: "life",
      advice: "This takes one shape for all. “Suppliers or lots” gives each group its own.",
      omit: ["stresses", "factors.values", "profile", "unit_profiles", "age"],
      main: ["factors", "distribution", "confidence", "quantiles"],
      fields: { factors: { ...FACTORS, required: true }, quantiles: { attributes: { placeholder: "1 5 10 50" } } },
      refine: withColumns,
      example: {
        story: "12 bearings from each of two suppliers ran for up to 3,000 h. The figures are made up.",
        data: { cells: SUPPLIERS },
        texts: { factors: "Supplier" },
      },
    },
    ...STRESS_STRENGTH,
    {
      id: "plans",
      name: "Plans or fits",
      question: "Which of my plans, or fits, is best?",
      subject: "comparison",
      source: "shortlist",
      main: [],
      example: {
        story: "Three plans that tell an MTBF of 2,000 h from 1,000 h.",
        data: {
          members: [
            plan("Fixed", "plan_fixed"),
            plan("Two stages", "plan_two_stage"),
            plan("Sequential", "plan_sequential"),
          ],
        },
      },
    },
  ],
};
