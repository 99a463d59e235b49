// What is typed into a field as the value of a request, and back.

const DECIMAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,3}))?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
const COMMA_IS_DECIMAL = (1.5).toLocaleString().includes(",");
const WITH_UNIT = /^(.*[\d.])\s*(\p{L}+)$/u;
// Months and years are left out: their hours are a matter of contract.
const SECONDS = [
  [/^(s|secs?|seconds?)$/i, 1],
  [/^(min|mins|minutes?)$/i, 60],
  [/^(h|hrs?|hours?)$/i, 3600],
  [/^(d|days?)$/i, 86_400],
  [/^(w|wks?|weeks?)$/i, 604_800],
];

const PARSERS = {
  number: (text) => decimal(text),
  /** Perhaps with a unit, such as "6 weeks", where the form has a unit of time. */
  time(text, _, { time_unit: wanted } = {}) {
    const [, amount, unit] = WITH_UNIT.exec(text) ?? [];
    if (!unit || unit.toLowerCase() === wanted?.toLowerCase()) return decimal(amount ?? text);
    const [from, to] = [unit, wanted].map((name) => SECONDS.find(([spelling]) => spelling.test(name))?.[1]);
    if (!to) throw new Error("Enter a number, without its unit.");
    if (!from) throw new Error(`Give it in ${wanted}, or in minutes, hours, days or weeks.`);
    return Number(((decimal(amount) * from) / to).toPrecision(15));
  },
  whole(text) {
    const value = decimal(text);
    if (!Number.isInteger(value) || Math.abs(value) >= 2 ** 31)
      throw new Error("Enter a whole number, below two billion.");
    return value;
  },
  // The server's own message would speak of fractions, so the range is checked here.
  percent(text, { name, range = {} }) {
    const fraction = decimal(text.replace(/\s*%$/, ""), -2);
    if (looksLikeFraction(name, fraction) && !text.endsWith("%"))
      throw new Error(`This is in percent. Enter ${decimal(text, 2)}, or write ${text}% if you mean that.`);
    const { minimum, maximum, exclusiveMinimum = 0, exclusiveMaximum = 1 } = range;
    const highEnough = minimum == null ? fraction > exclusiveMinimum : fraction >= minimum;
    const lowEnough = maximum == null ? fraction < exclusiveMaximum : fraction <= maximum;
    if (highEnough && lowEnough) return fraction;
    const least = minimum == null ? `above ${100 * exclusiveMinimum}` : `of at least ${100 * minimum}`;
    const most = maximum == null ? `below ${100 * exclusiveMaximum}` : `at most ${100 * maximum}`;
    throw new Error(`Enter a percentage ${least} and ${most}.`);
  },
};
const OTHERS = {
  checkbox: () => true,
  pairs(text) {
    const pairs = text.replace(/\s*=\s*/g, "=").split(/[,;]?\s+|;/);
    if (!pairs.every((pair) => /^\w+=[^=]+$/.test(pair))) throw new Error("Write them as shape=2 scale=900.");
    return Object.fromEntries(pairs.map((pair) => pair.split("=")).map(([name, value]) => [name, decimal(value)]));
  },
};

/** A field with `list` holds several values: words between commas, or numbers between spaces. */
export function parsed(text, spec, texts) {
  const parse = spec.parse ?? PARSERS[spec.type] ?? OTHERS[spec.type] ?? ((words) => words);
  if (!spec.list) return parse(text, spec, texts);
  const items = text.split(spec.type in PARSERS ? /[,;]?\s+|;/ : /\s*[,;]\s*/).filter(Boolean);
  if (spec.type in PARSERS && items.some((item) => /^\d{3}(,[1-9]\d\d)+$/.test(item) || /,\d\d?(,|$)/.test(item)))
    throw new Error("Put a space between numbers, and use a point for decimals.");
  return items.map((item) => parse(item, spec, texts));
}

/** How a text was understood, if it is more than plain numbers. */
export function readAs(text, spec, texts) {
  if (!(spec.type in PARSERS)) return "";
  try {
    const value = parsed(text, spec, texts);
    const typed = WITH_UNIT.exec(text)?.[2];
    if (spec.type === "time" && typed && decimal(WITH_UNIT.exec(text)[1]) !== value)
      return `Read as ${value} ${texts.time_unit}, at 24 hours a day.`;
    return /\d,\d/.test(text) ? `Read as ${written(value, spec)}.` : "";
  } catch {
    return "";
  }
}

/** The text that `parsed` turns into this value. */
export function written(value, spec) {
  if (value == null || /^[A-Z_]+_UNSPECIFIED$/.test(value)) return "";
  if (spec.written) return spec.written(value);
  if (value === false) return "";
  if (Array.isArray(value)) return value.map((item) => written(item, spec)).join(spec.type in PARSERS ? " " : ", ");
  if (spec.type === "pairs")
    return Object.entries(value)
      .map((pair) => pair.join("="))
      .join(" ");
  if (spec.type === "percent")
    return Number((100 * value).toPrecision(15)) + (looksLikeFraction(spec.name, value) ? "%" : "");
  return value === true ? "yes" : String(value);
}

/** Whoever types 0.9 for a reliability or a risk hardly means 0.9%. */
function looksLikeFraction(name, fraction) {
  return /(?<!un)reliabilit|confidence|risk|target|significance/.test(name) && fraction > 0 && fraction < 0.01;
}

/** Moving the exponent, unlike dividing, makes 7% exactly the number 0.07. */
function decimal(text, shift = 0) {
  // As JSON has it, for a limit that is lifted.
  if (!shift && /^(inf|infinite|infinity|∞)$/i.test(text)) return "Infinity";
  // 1,500 means two things in two countries, and a guess could end up in a contract.
  const inThousands = GROUPED.test(text) && !(COMMA_IS_DECIMAL && /^[^,]*,\d+$/.test(text));
  if (text.includes(",") && !inThousands) throw new Error("Leave out the comma, and use a point for decimals.");
  const match = DECIMAL.exec(text.replaceAll(",", ""));
  const value = match ? Number(`${match[1]}e${Number(match[2] ?? 0) + shift}`) : NaN;
  if (!Number.isFinite(value)) throw new Error("Enter a number.");
  return value;
}
