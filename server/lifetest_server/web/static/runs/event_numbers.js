// The server's messages name an event by its id. The page's log shows its number.

const numbers = new Map();

export function rememberNumbers(run, events) {
  for (const { event_id, sequence } of events) numbers.set(`${run.id} ${event_id}`, sequence);
}

export function numbered(run, text) {
  return text.replace(/\b(void|event|failure) '([^']+)'/g, (whole, word, id) => {
    const sequence = numbers.get(`${run.id} ${id}`);
    return sequence ? `${word === "void" ? "void event" : word} ${sequence}` : whole;
  });
}
