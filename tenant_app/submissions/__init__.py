"""Store, show, review and erase submissions. A submission is one filling of a form.

Start with `models.Submission`. `writing` saves and submits answers, `reading` finds and shows them, `review`
has decisions and hand-offs, and `erasure` removes them for good. The modules at this level serve several of
those. Nothing else in this package imports `review`.
"""
