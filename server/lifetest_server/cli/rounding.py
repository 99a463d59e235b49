"""The flags that answer the service's question about failure times that look rounded."""

from typing import Any

from lifetest.v1 import document_pb2

_QUESTION = "look rounded"


def rounding_advice(response: Any) -> str:
    """Empty unless the response asks."""
    # Each failure mode has a fit of its own.
    results = [response, *(mode.fit for mode in getattr(response, "modes", ()) if hasattr(mode, "fit"))]
    if not any(_QUESTION in note for result in results for note in getattr(result, "notes", ())):
        return ""
    return _advice([it.sample.resolution for it in results if hasattr(it, "sample") and it.sample.resolution_assumed])


def rounding_advice_for(*documents: document_pb2.Document) -> str:
    """Empty unless one of the documents asks."""
    steps = [document.rounding_step for document in documents if document.HasField("rounding_step")]
    notes = (note for it in documents for part in it.sections for block in part.blocks for note in block.notes.items)
    return _advice(steps) if steps or any(_QUESTION in note for note in notes) else ""


def _advice(steps: list[float]) -> str:
    # A method that can't allow for a step does not give it.
    step = f"{min(steps):.10g}" if steps else "STEP"
    answers = {
        f"--resolution {step} --rounding up": "each was logged at the next check",
        f"--resolution {step} --rounding nearest": "rounded to the nearest step",
        f"--resolution {step} --rounding down": "completed steps were counted",
        "--resolution 0": "the times are exact",
    }
    width = max(map(len, answers))
    lines = (f"  {flags:{width}}  if {meaning}" for flags, meaning in answers.items())
    return "\n".join(["To say how the times were recorded, add one of:", *lines])
