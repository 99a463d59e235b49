// Users' files: dropped on the page, and sent in a request.

import { Refusal } from "./api.js";

// In base 64 a larger file would not fit in one request.
const MOST_BYTES = 47 * 2 ** 20;

/** A file may be dropped anywhere while `element` is shown: a near miss would otherwise leave the page. */
export function watchDrops(element, onDrop, signal) {
  const watch = (event) => {
    if (!element.isConnected || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    // What lies behind a dialog must not take the file too.
    const dialog = [...document.querySelectorAll("dialog[open]")].at(-1);
    if (dialog && !dialog.contains(element)) return;
    element.classList.toggle("dragging", event.type === "dragover");
    if (event.type === "drop") onDrop(event.dataTransfer.files);
  };
  for (const kind of ["dragover", "dragleave", "drop"]) addEventListener(kind, watch, { signal });
}

export function bytesOf(base64) {
  return Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
}

export function base64(blob) {
  return new Promise((resolve, reject) => {
    if (blob.size > MOST_BYTES) throw new Refusal({ message: "The file is over 47 MB. Use the command line for it." });
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.onerror = () =>
      reject(new Refusal({ message: "The file can't be read. If it has changed, choose it again." }));
    reader.readAsDataURL(blob);
  });
}
