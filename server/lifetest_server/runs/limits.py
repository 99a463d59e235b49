from lifetest_server.basics.limits import Limit

UNITS = Limit("run_units", 100_000, "Units of a run.")
METERED_UNITS = Limit("run_metered_units", 5_000, "Units of a run on meters, replacements included.")
EVENTS = Limit("run_events", 500_000, "Events of a run.")
BATCH = Limit("events_per_batch", 10_000, "Events recorded in one call.")
NAME_LENGTH = Limit("name_length", 200, "Characters of an id, a serial number, a label, a mode or a token's name.")
NOTE_LENGTH = Limit("note_length", 2_000, "Characters of an event's note.")
LABELS = Limit("labels", 50, "Labels of a run.")
PAGE_SIZE = Limit("page_size", 1_000, "Runs, events or studies on one page.")
EXPORT_BYTES = Limit("export_bytes", 200_000_000, "Characters of an exported log; page through a longer one.")
