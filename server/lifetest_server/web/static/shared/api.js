// Calls the JSON routes, and asks for a token when the server wants one.

import { ask } from "./dialog.js";

const TOKEN_KEY = "lifetest.token";
let asking = null;
let declined = false;

export class Refusal extends Error {
  constructor({ message, field = "", row, reason = "" }) {
    super(message);
    Object.assign(this, { field, row, reason });
  }
}

/** `method` is such as "PlanningService/PlanFixed". */
export async function call(method, request, signal) {
  for (;;) {
    const token = sessionStorage.getItem(TOKEN_KEY);
    const { status, answer } = await post(method, request, token, signal);
    if (status === 200 && answer) return answer;
    if (status === 401 && (await gotNewToken(token))) continue;
    throw new Refusal(answer?.error ?? { message: `The server answered with status ${status}. Try again.` });
  }
}

async function post(method, request, token, signal) {
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  try {
    const response = await fetch(`lifetest.v1.${method}`, {
      method: "POST",
      headers,
      body: JSON.stringify(request),
      signal,
    });
    const answer = await response.json().catch(() => null);
    signal?.throwIfAborted();
    return { status: response.status, answer };
  } catch {
    signal?.throwIfAborted();
    throw new Refusal({ message: "The server can't be reached.", reason: "UNAVAILABLE" });
  }
}

/** Calls that are refused together share one question, and one that is declined waits for the user's next move. */
async function gotNewToken(refused) {
  if (sessionStorage.getItem(TOKEN_KEY) !== refused) return true;
  if (declined) return false;
  asking ??= askForToken(refused).finally(() => (asking = null));
  return asking;
}

async function askForToken(refused) {
  const given = await ask({
    title: "This server needs a token",
    text: refused ? "That token is not valid, or has been revoked." : "It is kept only until this tab is closed.",
    fields: [{ name: "token", label: "Token", type: "password", required: true }],
    action: "Continue",
    submit({ token }) {
      if (!/^[!-~]+$/.test(token))
        throw new Refusal({ message: "A token has only plain letters, digits and signs.", field: "token" });
      sessionStorage.setItem(TOKEN_KEY, token);
    },
  });
  declined = !given;
  for (const move of ["pointerdown", "keydown"]) addEventListener(move, () => (declined = false), { once: true });
  return given;
}
