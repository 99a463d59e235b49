// A refusal comes with no preview. The file is read in plainer ways, only to show its columns so that they can be
// given their roles. Nothing is ever calculated from such a reading.

import { Refusal } from "../shared/api.js";
import { namesColumns } from "./roles.js";

const LAYOUT = ["sheet", "header_row", "last_row", "skip_rows", "keep_rows", "hidden_rows", "delimiter", "encoding"];
const OF_CELLS = ["decimal_mark", "date_order", "end_date", "suspension_mark", "multiplier"];
// Each try sends the whole file.
const MOST_TRIED = 5;
const NO_SUCH_NAME = "\u2205";

export const quotedIn = (text) => Array.from(text.matchAll(/"(.*?)"(?=[,;. ]|$)/g), ([, name]) => name);

/** Resolves to an answer with at least `preview.columns`, or to nothing. `lead` is the one role that is required. */
export async function glimpse(send, given, refusal, lead) {
  const tried = (options) => send(options).catch((error) => (error instanceof Refusal ? error : Promise.reject(error)));
  const only = (names) => Object.fromEntries(Object.entries(given).filter(([name]) => names.includes(name)));
  const layout = only(LAYOUT);
  const listing = await tried({ ...layout, other_columns: [NO_SUCH_NAME] });
  const headers = headersIn(listing.message?.split("; the file has ")[1] ?? "");
  if (!headers.length) return null;

  const plain = only([...LAYOUT, ...OF_CELLS]);
  const [blamed] = quotedIn(refusal.message.split(/\bcolumn (?=")/)[1] ?? "");
  const elsewhere = Object.entries(given).filter(([name, value]) => namesColumns(name) && value !== blamed);
  const unused = [...(given.other_columns ?? []), blamed];
  const tries = [
    blamed && { ...plain, ...Object.fromEntries(elsewhere), other_columns: unused },
    plain,
    ...headers.slice(0, MOST_TRIED).map((name) => ({
      ...layout,
      [`${lead}_column`]: name,
      other_columns: headers.filter((other) => other !== name),
    })),
  ];
  for (const options of tries.filter(Boolean)) {
    const answer = await tried(options);
    if (answer.preview) return answer;
  }
  return { preview: { columns: headers.map((name) => ({ name, cells: [] })), rows: [] } };
}

/** A message lists only the first headers, and cuts long ones. Their numbers stand in for those, and for twins. */
function headersIn(list) {
  const names = quotedIn(list);
  const more = Number(/" and (\d+) more$/.exec(list)?.[1] ?? 0);
  const usable = (name) => name && !name.endsWith("…") && names.indexOf(name) === names.lastIndexOf(name);
  return Array.from({ length: names.length + more }, (_, at) => (usable(names[at]) ? names[at] : String(at + 1)));
}
