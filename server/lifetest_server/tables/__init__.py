"""From users' files to life data, repair histories and measurements.

Bytes become a `Grid` of cells (text, workbook), the grid a `Table` under its headers (framing), its columns get
roles (roles, life_roles), and the cells are read by role. What could be read in two ways is refused.
"""
