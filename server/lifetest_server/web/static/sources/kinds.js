// The kinds of table, other than life data. Besides what reader.js needs, each has:
//   supplies  the fields of a request that it fills, and `part`, their values from what was read
//   hold      what would have been read to give a request
//   asTable   what was read as headers and rows that read the same again, or only the headers of a blank table

import { headed } from "../shared/format.js";

export const cell = (value) => (value == null || /Infinity/.test(value) ? "" : String(value));
const only = (request, names) => Object.fromEntries(names.map((name) => [name, request[name]]));
export const supplying = (...names) => ({ supplies: names, part: (read) => only(read, names), hold: (it) => only(it, names) });

/** The options that leave the reader nothing to guess. `roles` has the role of each of the first columns. */
export function stated(roles, more) {
  const columns = roles.map((role, at) => [`${role}_column`, String(at + 1)]);
  return { header_row: "1", decimal_mark: "DECIMAL_MARK_POINT", ...Object.fromEntries(columns), ...more };
}

export const HISTORIES = {
  ...supplying("histories", "grouped", "time_unit"),
  heading: "Repair histories",
  method: "TableService/ReadHistories",
  roles: ["time", "unit", "status", "end", "failures", "lower", "date", "start"],
  own: [
    ...["failure_values", "suspension_values", "times_between", "cumulative", "time_unit"],
    ...["start_date", "end_date", "date_order", "date_unit"],
  ],
  datasets: "HISTORIES",
  templates: ["HISTORIES"],
  empty:
    "Give a row for each failure, with the unit and its age or the date, and a row for the age at which each unit was last seen. Or count the failures by interval.",
  asTable: (read) => (read?.grouped ? byInterval(read) : byFailure(read)),
};

function byInterval({ grouped: { ends, failures }, time_unit }) {
  return {
    headers: [headed("To", time_unit), "Failures"],
    rows: ends.map((end, at) => [cell(end), cell(failures[at])]),
    options: stated(["time", "failures"], { time_unit }),
  };
}

function byFailure(read) {
  return {
    headers: ["Unit", headed("Age", read?.time_unit), "Event (failure or end)"],
    rows: (read?.histories ?? []).flatMap(({ unit, failure_times, end }, at) => [
      ...failure_times.map((time) => [unit || cell(at + 1), cell(time), "failure"]),
      ...(end == null ? [] : [[unit || cell(at + 1), cell(end), "end"]]),
    ]),
    options: stated(["unit", "time", "status"], { time_unit: read?.time_unit }),
  };
}

export const MEASUREMENTS = {
  ...supplying("paths", "time_unit"),
  heading: "Measurements",
  method: "TableService/ReadMeasurements",
  roles: ["time", "unit", "value"],
  own: ["time_unit"],
  datasets: "MEASUREMENTS",
  templates: ["MEASUREMENTS"],
  empty: "Give rows of a unit, a time and a value, or a column of times and then a column for each unit.",
  asTable: (read) => ({
    headers: ["Unit", headed("Time", read?.time_unit), "Value"],
    rows: (read?.paths ?? []).flatMap(({ unit, times, values }, at) =>
      times.map((time, row) => [unit || cell(at + 1), cell(time), cell(values[row])]),
    ),
    options: stated(["unit", "time", "value"], { time_unit: read?.time_unit }),
  }),
};

const OF_A_PART = {
  mttr: "MTTR",
  load_factor: "Load factor",
  load_exponent: "Load exponent",
  cycle_rate: "Cycle rate",
  low_rate: "Low rate",
  high_rate: "High rate",
};

export const PARTS = {
  ...supplying("parts"),
  heading: "Parts list",
  method: "TableService/ReadParts",
  roles: ["rate", "name", "count"],
  own: ["factor_columns", "multiplier"],
  templates: ["PARTS"],
  empty:
    "Give a row for each kind of part: its name, its quantity and its failure rate, and perhaps factors on that, " +
    "or a low and a high rate.",
  asTable(read) {
    const parts = read?.parts ?? [];
    const factors = [...Array(Math.max(1, ...parts.map((part) => part.factors.length))).keys()];
    const others = Object.keys(OF_A_PART);
    return {
      headers: [
        "Part",
        "Quantity",
        "Failure rate",
        ...factors.map((at) => `Factor ${at + 1}`),
        ...Object.values(OF_A_PART),
      ],
      rows: parts.map((part) =>
        [
          part.name,
          part.count ?? 1,
          part.base_rate,
          ...factors.map((at) => part.factors[at]),
          ...others.map((name) => part[name]),
        ].map(cell),
      ),
      options: stated(["name", "count", "rate"], { multiplier: "1" }),
    };
  },
};

export const countsTrials = (plan) => plan.kind.endsWith("ATTRIBUTE");
const OF_A_TABLE = ["kind", "boundaries", "stages", "duration", "total_time", "reject_failures"];

export const BOUNDARIES = {
  supplies: OF_A_TABLE,
  part: ({ plan }) => ({ plan }),
  hold: ({ plan }) => ({ plan: only(plan, OF_A_TABLE) }),
  heading: "The contract's table",
  method: "TableService/ReadBoundaries",
  roles: ["accept", "reject", "failures"],
  own: ["multiplier"],
  templates: ["BOUNDARIES"],
  empty: "Give the contract's table: a row for each number of failures, with the limits that reject and accept.",
  asTable(read) {
    const [clock, unit] = read && countsTrials(read.plan) ? ["trials", "trials"] : ["time", read?.plan.time_unit];
    const limits = (row, failures) => [failures, row[`reject_${clock}`] || null, row[`accept_${clock}`] || null];
    return {
      headers: ["Failures", headed("Reject", unit), headed("Accept", unit)],
      rows: (read?.plan.boundaries ?? []).map((row, failures) => limits(row, failures).map(cell)),
      options: stated(["failures", "reject", "accept"]),
    };
  },
};

export const COUNTS = {
  ...supplying("units"),
  heading: "Counts of failures",
  method: "TableService/ReadCounts",
  roles: ["failures", "name", "time"],
  own: ["time_unit"],
  templates: ["COUNTS"],
  empty: "Give a row for each unit or period: its failures, and its time in use unless that is the same for all.",
  asTable(read) {
    const timed = read?.units[0].exposure != null;
    return {
      headers: ["Unit", "Failures", ...(timed || !read ? ["Time in service"] : [])],
      rows: (read?.units ?? []).map((it) => [it.name, it.failures, ...(timed ? [it.exposure] : [])].map(cell)),
      options: stated(["name", "failures"]),
    };
  },
};

export const LOTS = {
  ...supplying("lots"),
  heading: "The lots so far",
  method: "TableService/ReadLots",
  roles: ["failures", "status", "name", "count", "sample_size", "date"],
  own: ["date_order"],
  templates: ["LOTS"],
  empty: "Give a row for each lot, from the oldest: its defectives or its verdict, and perhaps its size.",
  asTable: (read) => ({
    headers: ["Lot", "Lot size", "Sample", "Defectives", "Verdict (accepted or rejected)", "Inspection"],
    rows: (read?.lots ?? []).map(({ name, lot_size, units, defectives, accepted, inspection }) => {
      const verdict = accepted == null ? null : accepted ? "accepted" : "rejected";
      const severity = /NORMAL|TIGHTENED|REDUCED/.exec(inspection)?.[0].toLowerCase();
      return [name, lot_size, units, defectives, verdict, severity].map(cell);
    }),
    options: stated(["name", "count", "sample_size", "failures", "status"]),
  }),
};

export const WARRANTY = {
  ...supplying("shipments", "returns_start_next", "time_unit"),
  heading: "Shipments and returns",
  method: "TableService/ReadWarranty",
  roles: ["count", "name", "start", "end", "unit"],
  own: ["cumulative", "end_date", "date_order", "time_unit"],
  second: { name: "returns_content", label: "Second file, of returns", hint: "If the first lists only sales." },
  templates: ["WARRANTY"],
  empty:
    "Give a row for each shipment, with its size and its returns in each month. Or list the sales by date, with their returns in a column, a sheet named Returns or a second file.",
  asTable(read) {
    const shipments = read?.shipments ?? [];
    const periods = [...Array(Math.max(3, ...shipments.map(({ returns }) => returns.length))).keys()];
    // Each shipment's latest period is the chart's last.
    const counts = ({ returns }) => periods.map((at) => returns[at - periods.length + returns.length]);
    const first = Number(Boolean(read?.returns_start_next)) + 1;
    // A name need not say when its shipment was sold, so that has a column of its own.
    const sold = ({ returns }) => `Period ${periods.length - returns.length + 1}`;
    return {
      headers: ["Shipment", "Own period", "Shipped", ...periods.map((at) => `Period ${first + at}`)],
      rows: shipments.map((it, at) => [it.name || at + 1, sold(it), it.units, ...counts(it)].map(cell)),
      options: stated(["name"], { count_column: "3", time_unit: read?.time_unit }),
    };
  },
};
