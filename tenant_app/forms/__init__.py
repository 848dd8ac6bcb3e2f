"""Store forms and their versions, and draft, publish and look them up.

Start with `models.Form`. `catalog` finds the forms that a user may see, `drafts` and `publishing` change
them, and `policy` decides who may read or write each field. What a form can contain is in `definition`.
"""
