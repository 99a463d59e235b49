// Fields that several calculations have.

export const basisIs =
  (...bases) =>
  (texts) =>
    bases.includes(texts.basis);

export const HOURS = { value: "h", hint: "Such as h, cycles or km." };

/** The rows of a grid, as its text. */
export const rows = (...all) => all.map((cells) => cells.join("\t")).join("\n");

const STOPS = [
  ["T", "at a set time"],
  ["(r,T)", "at a set time, or at a set number of failures"],
  ["r", "at a set number of failures"],
  ["N", "when all have failed"],
  ["Ts", "at a set total time"],
  ["(r,Ts)", "at a set total time, or at a set number of failures"],
];
const letters = (code = "") => code.toUpperCase().replace(/[^A-Z]/g, "");

// A scheme such as NRT is asked for in two parts, and in words.
export const FAILED = {
  label: "A failed unit is",
  answersFor: ["scheme"],
  options: [
    ["R", "replaced (R)"],
    ["M", "repaired (M)"],
    ["U", "left out (U)"],
  ],
  infer: (_, request) => letters((request.plan ?? request).scheme).replace(/^N/, "")[0] ?? "R",
};
export const STOP = {
  label: "The test stops",
  options: STOPS,
  infer: (_, request) =>
    STOPS.find(([code]) => letters(code) === letters((request.plan ?? request).scheme).slice(2))?.[0] ?? "T",
};
export const UNSEEN = { when: () => false };
export const schemeOf = ({ failed, stop = "T" }) => ({ scheme: failed && `N${failed}${stop}` });
