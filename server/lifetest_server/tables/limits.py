from lifetest_server.basics.limits import Limit

FILE_BYTES = Limit("file_bytes", 60_000_000, "Bytes of one file.")
FILE_ROWS = Limit("file_rows", 1_500_000, "Rows of a file or sheet, blank ones included.")
FILE_COLUMNS = Limit("file_columns", 2_000, "Columns of a file or sheet.")
FILE_CELLS = Limit("file_cells", 8_000_000, "Rows times columns of a file or sheet.")
FILE_UNITS = Limit("file_units", 100_000, "Units in a file of histories or measurements.")
FILE_GROUPS = Limit("file_groups", 200, "Groups that a column of a file divides its rows into.")
UNPACKED_BYTES = Limit("workbook_unpacked_bytes", 250_000_000, "Bytes of an xlsx or ods workbook once unpacked.")
WORKBOOK_MEMORY = Limit("workbook_memory_bytes", 1_500_000_000, "Memory for opening a workbook.")
WORKBOOK_SECONDS = Limit("workbook_seconds", 60, "Seconds for opening a workbook.")
MODEL_BYTES = Limit("model_bytes", 2_000_000, "Bytes of a model file.")
MODEL_VALUES = Limit("model_values", 200_000, "Values in a model file, with YAML's aliases expanded.")
WRITTEN_SHEET = Limit("written_sheet_bytes", 60_000_000, "Bytes of the XML of a worksheet that is written back.")
