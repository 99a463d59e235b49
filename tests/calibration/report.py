"""Measurements as text. Rates are in percent: lower bound too high / upper bound too low, or a test's level."""


def described(measurement):
    reasons = "".join(f", {count} left out ({reason})" for reason, count in measurement.left_out.items())
    lines = [
        f"{'ok' if measurement.met else 'MISSED':6} {measurement.model}: {measurement.design}; "
        f"{measurement.used} of {measurement.drawn} samples{reasons}; {measurement.seconds:.1f} s"
    ]
    for rates in measurement.statements:
        label = f", {rates.conservative:.0%} conservative" if rates.conservative else ""
        verdict = "" if rates.met else "  MISSED"
        lines.append(f"{'':9}{rates.label:26}{rates!s:>13}  of {rates.samples}, target {rates.allowed}{label}{verdict}")
    lines += [f"{'':9}{count} faults: {message}" for message, count in measurement.faults.items()]
    return "\n".join(lines)


def worst_cells(measurements):
    rows = []
    for model in dict.fromkeys(measurement.model for measurement in measurements):
        cells = [measurement for measurement in measurements if measurement.model == model]
        cell = max(cells, key=lambda measurement: (not measurement.met, measurement.worst.badness))
        rates, verdict = cell.worst, "yes" if cell.met else "no"
        rows.append([model, len(cells), cell.design, rates.label, rates, rates.samples, rates.allowed, verdict])
    header = ["Model", "Cells", "Worst cell", "Quantity", "Misses", "Samples", "Target", "Met"]
    return "\n".join([heading(header), *map(row, rows)])


def heading(names):
    return f"{row(names)}\n{row(['---'] * len(names))}"


def row(values):
    return f"| {' | '.join(map(str, values))} |"
