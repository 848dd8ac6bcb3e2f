"""Define what a form is and what counts as a valid answer to it, in pure Python with no request or database.

Start at `form.Definition`, the model of a form, and at `fields`, which has one class for each field type.
`schema` parses a definition from JSON, `publish_checks` decides whether it may be published, and
`answer_validation` checks answers against it.
"""
