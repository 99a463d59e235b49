// Closing a run, and checking what is stored of it.

import { call } from "../shared/api.js";
import { ask, cancelButton, modal } from "../shared/dialog.js";
import { fill, h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { notes } from "../shared/widgets.js";
import { readingsNeeded } from "./record.js";

export function askToClose(run) {
  const undecided = run.plan && run.verdict === "VERDICT_CONTINUE";
  return ask({
    title: "Close the run",
    text: "A closed run is frozen for good: no event can be added, voided or reclassified.",
    warning: [
      undecided &&
        h("p.callout.caution", h("strong", "There is no verdict yet."), " Once closed, it will never have one."),
      readingsNeeded(run),
    ],
    fields: [{ name: "note", label: "Closing note" }],
    action: "Close for good",
    submit: ({ note }) => call("RunService/CloseRun", { run_id: run.id, note }),
  });
}

export function askToVerify(run) {
  const result = h("div.stack", { role: "status" });
  const form = new Form(async (values) => {
    fill(result);
    // A hash copied from paper may have been broken over two lines.
    const expected_hash = values.expected_hash?.replace(/\s/g, "");
    const { summary, intact, problems } = await call("RunService/VerifyRun", { run_id: run.id, expected_hash });
    fill(result, h(`p.callout.${intact ? "accept" : "problem"}`, summary), notes(problems));
  });
  form.lay(
    h("p", "Checks that the run's definition, events, verdicts and closing are stored as Lifetest wrote them."),
    form.field({
      name: "expected_hash",
      label: "Hash or seal from a printed report",
      hint: "Optional; at least its first 16 digits. Only this shows up someone who also worked the hashes out again.",
      attributes: { spellcheck: "false" },
    }),
    result,
    h("div.row", form.button("Verify"), cancelButton("Done")),
  );
  form.element.addEventListener("input", () => fill(result));
  modal("Verify the run", form.element);
}
