"""Read rows from CSV, TSV, XLSX and XLS files, for every import. Pure Python: no Flask, no database.

Start at `row_reader.read`, which takes a file and the expected `columns` and returns validated rows.
`grids.read` returns only the raw cells.
"""
