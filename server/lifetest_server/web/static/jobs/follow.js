// A test that is under way, or has just ended.

import { FAILED, HOURS, schemeOf, STOP, UNSEEN } from "./common.js";

export const FOLLOW = {
  id: "follow",
  name: "Follow a test",
  about: "Log a test as it runs, and see what it has shown.",
  links: [
    ["Where do my tests stand?", "#/runs"],
    ["Start a run from a saved plan", "#/studies"],
  ],
  calculations: [
    {
      id: "rate",
      name: "MTBF from a test",
      question: "What MTBF did a finished test show?",
      subject: "estimate_rate",
      main: ["failures", "units", "duration", "total_time", "time_unit", "failed", "stop", "confidence", "sides"],
      fields: { scheme: UNSEEN, failed: FAILED, stop: STOP, time_unit: HOURS },
      derive: schemeOf,
      example: {
        story: "20 units ran for 1,000 h, and 3 failed and were replaced.",
        texts: { failures: "3", units: "20", duration: "1000" },
      },
    },
    {
      id: "proportion",
      name: "Pass/fail trials",
      question: "What reliability did pass/fail trials show?",
      subject: "estimate_proportion",
      main: ["trials", "failures", "confidence", "sides"],
      example: { story: "2 of 120 airbags failed to fire.", texts: { trials: "120", failures: "2" } },
    },
  ],
};
