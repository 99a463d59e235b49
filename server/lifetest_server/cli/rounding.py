"""The flags that answer the service's question about failure times that look rounded."""

from typing import Any


def rounding_advice(response: Any) -> str:
    """Empty unless the response asks."""
    # Each failure mode has a fit of its own.
    results = [response, *(mode.fit for mode in getattr(response, "modes", ()) if hasattr(mode, "fit"))]
    if not any("look rounded" in note for result in results for note in getattr(result, "notes", ())):
        return ""
    # A method that can't allow for a step does not give it.
    steps = [it.sample.resolution for it in results if hasattr(it, "sample") and it.sample.resolution_assumed]
    step = f"{min(steps):.10g}" if steps else "STEP"
    answers = {
        f"--resolution {step} --rounding up": "each failure was logged at the next check",
        f"--resolution {step} --rounding nearest": "times were rounded to the nearest step",
        f"--resolution {step} --rounding down": "completed steps were counted",
        "--resolution 0": "the times are exact",
    }
    width = max(map(len, answers))
    lines = (f"  {flags:{width}}  if {meaning}" for flags, meaning in answers.items())
    return "\n".join(["To say how the times were recorded, add one of:", *lines])
