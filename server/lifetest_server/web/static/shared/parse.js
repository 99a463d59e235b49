// What is typed into a field, as the value of a request.

const DECIMAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,3}))?$/i;

const PARSERS = {
  number: (text) => decimal(text),
  whole(text) {
    const value = decimal(text);
    if (!Number.isInteger(value) || Math.abs(value) >= 2 ** 31)
      throw new Error("Enter a whole number, below two billion.");
    return value;
  },
  // The server's own message would speak of fractions, so the range is checked here.
  percent(text, { below = 100 }) {
    const fraction = decimal(text.replace(/\s*%$/, ""), -2);
    if (!(fraction > 0 && fraction < below / 100)) throw new Error(`Enter a percentage above 0 and below ${below}.`);
    return fraction;
  },
  checkbox: () => true,
  words: (text) => text,
};

/** A field with `list` holds several values: words between commas, or numbers between spaces. */
export function parsed(text, spec) {
  const parse = spec.parse ?? PARSERS[spec.type] ?? PARSERS.words;
  if (!spec.list) return parse(text, spec);
  const items = text.split(spec.type in PARSERS ? /[,;]?\s+|;/ : /\s*[,;]\s*/);
  return items.filter(Boolean).map((item) => parse(item, spec));
}

/** Moving the exponent, unlike dividing, makes 7% exactly the number 0.07. */
function decimal(text, shift = 0) {
  // 1,500 means two things in two countries, and a guess could end up in a contract.
  if (text.includes(",")) throw new Error("Leave out commas, and use a point for decimals.");
  const match = DECIMAL.exec(text);
  const value = match ? Number(`${match[1]}e${Number(match[2] ?? 0) + shift}`) : NaN;
  if (!Number.isFinite(value)) throw new Error("Enter a number.");
  return value;
}
