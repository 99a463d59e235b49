"""Each chart, drawn once for the page, the reports and the command line."""
