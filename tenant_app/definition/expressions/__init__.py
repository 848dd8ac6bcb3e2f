"""Compile and evaluate a form's show-when conditions and formulas. Start at `logic`.

`static/js/logic/` evaluates the same compiled trees in the browser, so change the two together.
"""
