"""The one reader of rows from CSV, TSV, XLSX and XLS files. Pure Python: no Flask, no database."""
