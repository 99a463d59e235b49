"""What runs in the process that opens a workbook. Nothing here may import NumPy, so that it starts quickly.

The native parser gives the values. It allocates a sheet's whole rectangle at once, and tells nothing of hidden rows,
errors or number formats. So each format has a `Survey` (xlsx, xls, ods) that looks at the file first, and a `Book`
gives the parser only the sheets that fit.
"""
