// The kinds of model that are written as text, each with the phrases that it is made of.

const PART = ["A part", "{name: pump, mtbf: 9000, mttr: 24}"];
const BLOCKS = [
  ["Three like parts", "{name: fan, mtbf: 30000, count: 3}"],
  ["All must work", "series: [A, B]"],
  ["One is enough", "parallel: [A, B]"],
  ["Two of three", "k_of_n: {k: 2, blocks: [A, B, C]}"],
];
const COUNTED = ["A rate from a test", "model: {total_time: 52000, failures: 3}"];
const FROM_TESTS = [
  COUNTED,
  ["A life from a test", "model: {data: {failures: [410, 720, 980], suspensions: [1000, 1000]}}"],
  ["A life from a stored run", "model: {data: {run_id: lot-7}}"],
  ["A chance from trials", "trials: 45, failures: 1"],
];

export const DIAGRAM = {
  heading: "Block diagram",
  subject: "evaluate_system",
  supplies: ["components", "system"],
  empty: "Write the diagram under “system:”, and it is drawn here as you type.",
  grammar: [
    PART,
    ["Its life is one of", "mtbf, rate, reliability, model: {distribution: weibull, shape: 2, scale: 900}"],
    ...FROM_TESTS,
    ...BLOCKS,
    ["A spare that is switched in", "standby: {units: [A], spares: 1, switch_reliability: 0.99}"],
    ["A network", "network: {source: in, sink: out, links: [[in, mid, A], [mid, out, B]]}"],
  ],
};

export const TREE = {
  heading: "Fault tree",
  subject: "evaluate_fault_tree",
  supplies: ["gates", "events", "common_causes", "content"],
  empty: "Write the gates under “gates:”, or drop a file in Open-PSA XML. It is drawn here as you type.",
  grammar: [
    ["Gates", "gates: {top: {or: [A, both]}, both: {and: [B, C]}}"],
    ["Other kinds", "{k_of_n: [A, B, C], k: 2}, {not: A}, {xor: [A, B]}"],
    ["Basic events", "events: {A: 0.001, B: {rate: 2e-5}, C: {mtbf: 9000, mttr: 24}}"],
    ...FROM_TESTS,
    ["A common cause", "common_causes: {heat: {events: [B, C], beta: 0.1}}"],
  ],
};

export const DEPENDENT = {
  heading: "Diagram and rules",
  subject: "evaluate_markov",
  constantRates: true,
  supplies: ["components", "system", "rules", "load_sharing", "outputs"],
  empty: "Write the diagram under “system:”, with its rules, load sharing or outputs.",
  grammar: [
    PART,
    COUNTED,
    ...BLOCKS,
    ["Parts that share a load", "load_sharing: [{components: [fan], exponent: 2}]"],
    ["A rate while another has failed", "rules: [{failed: [A], component: B, factor: 3}]"],
    ["What a set of working parts delivers", "outputs: [{working: [A, B], output: 100}, {working: [A], output: 60}]"],
  ],
};
