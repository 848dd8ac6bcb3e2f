"""Save, submit and correct answers.

Start with `pipeline.write`, which every page, link and API call goes through. `write_types` has its
arguments, and `edit_scope` decides who may write which answers.
"""
