// Values as people read them, in the same way as the reports. JSON gives infinity as a string.

const PROPER = { weibull: "Weibull", rayleigh: "Rayleigh", wald: "Wald", sd: "SD" };

export function number(given, digits = 5) {
  if (given == null) return "–";
  const value = Number(given);
  const size = Math.abs(value);
  if (size === Infinity) return value > 0 ? "∞" : "−∞";
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e12) return Number(value.toPrecision(digits)).toExponential();
  const decimals = Math.max(0, digitsNearOne(size, digits) - 1 - Math.floor(Math.log10(size)));
  return value.toLocaleString("en-US", { maximumFractionDigits: decimals });
}

/** For a plan's times, to which its risks belong. */
export function inFull(value) {
  return number(value, 10);
}

export function percent(fraction, digits = 5) {
  return fraction == null ? "–" : `${number(100 * fraction, digitsNearOne(fraction, digits))}%`;
}

/** A reliability of 0.9999987 must not show as 1. */
function digitsNearOne(size, digits) {
  return size > 0.99 && size < 1 ? Math.min(15, Math.max(digits, 2 - Math.floor(Math.log10(1 - size)))) : digits;
}

export function withUnit(value, unit, digits = 5) {
  return value == null ? null : `${number(value, digits)} ${unit ?? ""}`.trim();
}

export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function headed(quantity, unit) {
  return unit ? `${quantity} (${unit})` : quantity;
}

/** An enum value without its prefix, or a field's name, inside a sentence. */
export function words(name, prefix = "") {
  const parts = name.slice(prefix.length).toLowerCase().split("_");
  return parts.map((word) => PROPER[word] ?? word).join(" ");
}

export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function sentence(text) {
  return capital(text) + (/[.?]$/.test(text) ? "" : ".");
}

/** As 2026-03-30 09:15, which reads the same in every country. The zone defaults to the browser's. */
export function moment(when, zone) {
  const timeZone = isZone(zone) ? zone : undefined;
  return new Date(when).toLocaleString("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" });
}

export function isZone(timeZone) {
  try {
    return Boolean(timeZone && new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

/** Each exactness that some of these estimates or tests have, the best first. */
export function exactnessesOf(items) {
  const kinds = ["EXACTNESS_EXACT", "EXACTNESS_CONSERVATIVE", "EXACTNESS_APPROXIMATE"];
  // A shape that is held has no bounds to speak of.
  const found = items.filter((item) => !(item.exactness === kinds[0] && item.standard_error === 0));
  return kinds.filter((kind) => found.some((item) => item.exactness === kind));
}

export function exactness(value) {
  return (
    {
      EXACTNESS_EXACT: "Exact: given the model, the confidence is true at any sample size.",
      EXACTNESS_CONSERVATIVE: "Conservative: given the model, the confidence is at least that stated.",
      EXACTNESS_APPROXIMATE: "Approximate: the confidence is close to that stated, and closer with more failures.",
    }[value] ?? ""
  );
}
