from lifetest_server.basics.limits import Limit

CHART_PLANS = Limit("chart_plans", 40, "Plans, or fits, that are compared at once.")
TITLE_LENGTH = Limit("title_length", 200, "Characters of a report's title.")
REPORT_EVENTS = Limit("report_events", 2_000, "Events printed in a run's report. It says so if the log is longer.")
DIAGRAM_BLOCKS = Limit("diagram_blocks", 150, "Boxes of a drawn block diagram. A report leaves a larger one out.")
REPORT_ROWS = Limit("report_rows", 200, "Rows of data printed in a report. It says so if there are more.")
WORKBOOK_CELLS = Limit("workbook_cells", 3_000_000, "Cells of one table in an Excel report. CSV has no such limit.")
FAULT_ROWS = Limit(
    "fault_rows", 1_000, "Rows of a fault dictionary or an instruction in a report, which is all of them."
)
