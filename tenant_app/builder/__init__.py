"""The form builder: the pages on which managers edit, translate, preview and publish a form.

Start at `workbench`, through which the editing views load and save a form. `views` and `field_views` hold the
editor's routes, and `definition_edits` the changes themselves.
"""
