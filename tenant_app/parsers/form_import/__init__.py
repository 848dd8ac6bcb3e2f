"""Convert XLSForm, SurveyJS and plain checklists into form definitions. Pure Python: no Flask, no database.

Start at `importer.convert`. The reader for each format produces a `Sketch`, and `definition_assembly` turns
that into a valid definition. Whatever cannot be carried over is listed for the user as a `Loss`.
"""
