"""Failure times that were logged at the next check, every 100 hours."""

HOURS = [600, 300, 1200, 400, 200, 700, 400, 400, 100, 500, 600, 300, 700, 300, 500, 200, 500, 400, 500, 900]
CSV = "Hours,Lot,Mode,Volts\n" + "".join(
    f"{hours},{'AB'[row % 2]},{'xy'[row // 10]},{10 + 10 * (row % 2)}\n" for row, hours in enumerate(HOURS)
)
