// Serial numbers as they are pasted: one a line or between commas, and on meters perhaps each with its first reading.

import { counted, inFull } from "../shared/format.js";
import { parsed } from "../shared/parse.js";

const MOST_READ_BACK = 12;
const isNumber = (text) => /^-?[\d.,]+$/.test(text);
const split = (line, marks) =>
  line
    .split(marks)
    .map((item) => item.trim())
    .filter(Boolean);

/** The two fields of StartRunRequest. */
export function readSerials(text, onMeters) {
  const [serial_numbers, starts] = [[], []];
  for (const line of split(text, "\n")) {
    const [serial, reading] = withReading(line, onMeters);
    if (!serial) serial_numbers.push(...split(line, /[,;\t]/));
    else if (!onMeters) throw new Error(`“${line}” gives a meter's reading, but the clock is not “Meters”.`);
    else {
      serial_numbers.push(serial);
      starts.push([serial, readingOf(serial, reading)]);
    }
  }
  return { serial_numbers, meter_starts: Object.fromEntries(starts) };
}

/** A space parts nothing, as "SN 1001" is one serial number, and "101, 102" are two. */
function withReading(line, onMeters) {
  const cells = split(line, /[=\t]/);
  if (line.includes("=") && cells.length !== 2) throw new Error(`Write “${line}” as one unit a line: A1 = 120.`);
  if (cells.length === 2 && (line.includes("=") || isNumber(cells[1]))) return cells;
  const items = split(line, line.includes(";") ? ";" : ",");
  return onMeters && items.length === 2 && !isNumber(items[0]) && isNumber(items[1]) ? items : [];
}

function readingOf(serial, text) {
  try {
    return parsed(text, { type: "number" });
  } catch (problem) {
    throw new Error(`The meter of ${serial}: ${problem.message}`);
  }
}

/** What was understood, since a run's units can't be changed once it has started. */
export function readBack({ serial_numbers, meter_starts }, onMeters) {
  const starts = new Map(Object.entries(meter_starts));
  const named = serial_numbers
    .slice(0, MOST_READ_BACK)
    .map((serial) => (starts.has(serial) ? `${serial} (meter at ${inFull(starts.get(serial))})` : serial));
  const more = serial_numbers.length > MOST_READ_BACK ? ", …" : ".";
  const rest =
    onMeters && starts.size < serial_numbers.length ? ` ${starts.size ? "Other" : "All"} meters start at 0.` : "";
  return `${counted(serial_numbers.length, "unit")}: ${named.join(", ")}${more}${rest}`;
}
