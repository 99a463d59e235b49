// Life in use, from tests under more stress or from wear that has not yet failed.

import { HOURS, rows } from "./common.js";
import { FACTORS, PROFILE, PROFILE_COLUMN, STRESSES, withColumns } from "./conditions.js";

const STEPS = [250, 350, 370, 380, 390, 400];
const BROKE_DOWN = [280, 310, 330, 352, 360, 366, 371, 374, 378, 381, 385];

export const ACCELERATE = {
  id: "accelerate",
  name: "Accelerate",
  about: "From heat, voltage or wear on test to life in use.",
  calculations: [
    {
      id: "life-stress",
      name: "Accelerated test",
      question: "What life in use does an accelerated test predict?",
      subject: "fit_accelerated",
      source: "life",
      omit: ["stresses.values", "factors.values", "profile", "unit_profiles", "age"],
      main: ["stresses", "factors", "distribution", "confidence", "quantiles", "times"],
      fields: { stresses: STRESSES, factors: FACTORS, quantiles: { attributes: { placeholder: "1 5 10 50" } } },
      refine: withColumns,
      example: {
        story: "Motor insulation was tested at four temperatures. How long does it last at 130 °C?",
        data: { dataset: "imotor" },
        texts: { stresses: rows(["temp_c", "STRESS_LAW_ARRHENIUS", 130]), distribution: "DISTRIBUTION_LOGNORMAL" },
      },
    },
    {
      id: "step-stress",
      name: "Step and ramp stress",
      question: "What life in use does a test with rising stress predict?",
      subject: "fit_accelerated",
      suits: ({ profile }) => profile?.length > 0,
      source: "life",
      omit: ["stresses.values", "factors.values", "age"],
      main: ["profile", "stresses", "unit_profiles", "distribution", "confidence", "quantiles", "times"],
      fields: {
        profile: PROFILE,
        stresses: {
          required: true,
          hint: "A row for each stress: the one that changes, and any that is a column of the data.",
          columnsAre: {
            ...STRESSES.columnsAre,
            name: { hint: "As in the profile, or the data's column.", attributes: { placeholder: "the profile's" } },
          },
        },
        unit_profiles: PROFILE_COLUMN,
        factors: FACTORS,
        quantiles: { attributes: { placeholder: "1 5 10 50" } },
      },
      refine: withColumns,
      example: {
        story: "11 units broke down as the voltage was raised in steps. How long do they last at 2 V?",
        data: { cells: rows(["Time (h)"], ...BROKE_DOWN.map((hours) => [hours])) },
        texts: {
          profile: rows(...STEPS.map((end, at) => [end, at + 2])),
          stresses: rows(["Voltage (V)", "STRESS_LAW_POWER", 2]),
        },
      },
    },
    {
      id: "plan",
      name: "Plan the stresses",
      question: "At which stresses should I test, and with how many units at each?",
      subject: "plan_accelerated",
      advice: "To evaluate a plan of your own, give its levels under “More options”.",
      main: [
        ...["law", "use_value", "highest_value", "units", "duration", "time_unit"],
        ...["shape", "constant", "life", "quantile", "design"],
      ],
      fields: {
        law: { hint: STRESSES.columnsAre.law.hint, value: "STRESS_LAW_ARRHENIUS" },
        use_value: { label: "Stress in use", hint: null },
        highest_value: { label: "Highest stress", hint: "At which units still fail as they do in use." },
        units: { label: "Units on test", hint: null },
        time_unit: HOURS,
        shape: { label: "Expected shape" },
        constant: { label: "Expected constant" },
        life: { label: "Expected B-life in use", type: "time", hint: null },
      },
      example: {
        story: "300 bonds can be aged for 183 days at up to 120 °C, to learn their B10 life at 50 °C.",
        texts: {
          ...{ use_value: "50", highest_value: "120", units: "300", duration: "183", time_unit: "days" },
          ...{ shape: "1.667", constant: "0.726", life: "2990" },
        },
      },
    },
    {
      id: "factor",
      name: "Acceleration factor",
      question: "How much faster do units age on my test?",
      subject: "compute_acceleration",
      main: ["stresses"],
      fields: {
        stresses: {
          required: true,
          columnsAre: {
            law: { hint: `${STRESSES.columnsAre.law.hint} Ten-degree, with constant 1: 10 °C more halve life.` },
            power: { hint: "Its rated power in watts. Required with a thermal resistance." },
            load_factor: { hint: "Its load over its rated power." },
            unpowered_test: { hint: "Yes if it has no power on test, as in a bake." },
          },
        },
      },
      example: {
        story: "The activation energy is 0.7 eV. The product runs at 55 °C, and the oven at 125 °C.",
        texts: { stresses: rows(["STRESS_LAW_ARRHENIUS", 0.7, 55, 125]) },
      },
    },
    {
      id: "degradation",
      name: "Wear and drift",
      question: "When will measured wear reach its limit?",
      subject: "fit_degradation",
      source: "measurements",
      main: ["limit", "drift"],
      example: {
        story: "The current of 12 lasers rises with age, and a rise of 10% is a failure.",
        data: { dataset: "degradation/laser_current" },
        texts: { limit: "10" },
      },
    },
  ],
};
