// Addresses that earlier releases gave out, in bookmarks and emails.

// What such an address of a plan meant by each input that it left out.
const LEVELS = {
  mtbf: { acceptable_mtbf: "2000", rejectable_mtbf: "1000", units: "10" },
  reliability: { acceptable_reliability: "95", rejectable_reliability: "90", mission_time: "100", units: "10" },
  life: { acceptable_life: "200", rejectable_life: "100", units: "10" },
  fraction: { acceptable_fraction: "1", rejectable_fraction: "6" },
  contract: {
    acceptable_mtbf: "2000",
    rejectable_mtbf: "1000",
    acceptable_fraction: "1",
    rejectable_fraction: "6",
    units: "10",
  },
};
const PLACES = { fraction: "pass-fail", contract: "contract" };

export function presentAddress(hash) {
  const [path, query] = hash.split("?");
  if (/^#\/field\/(stock|maintenance|readiness|crews)$/.test(path)) return hash.replace("field", "upkeep");
  if (/^#\/?analyse$/.test(path)) return `#/failures/fit${query ? `?${query}` : ""}`;
  if (!/^#\/?plan$/.test(path)) return hash || "#/";
  const { basis = "mtbf", name, method, ...others } = Object.fromEntries(new URLSearchParams(query));
  const texts = { basis, ...LEVELS[basis], ...others, title: name, method: method && `SEQUENTIAL_METHOD_${method}` };
  return `#/accept/${PLACES[basis] ?? "timed"}?${new URLSearchParams(Object.entries(texts).filter(([, text]) => text))}`;
}
