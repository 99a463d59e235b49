// Counts, times and names in logs and lists. Results come already worded. JSON gives infinity as a string.

export function number(given, digits = 5) {
  if (given == null) return "–";
  const value = Number(given);
  const size = Math.abs(value);
  if (size === Infinity) return value > 0 ? "∞" : "−∞";
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e12) return Number(value.toPrecision(digits)).toExponential();
  const decimals = Math.max(0, digits - 1 - Math.floor(Math.log10(size)));
  return value.toLocaleString("en-US", { maximumFractionDigits: decimals });
}

/** For what was logged. */
export function inFull(value) {
  return number(value, 10);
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
  return name.slice(prefix.length).toLowerCase().replaceAll("_", " ");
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
