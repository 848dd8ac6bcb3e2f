"""Act on a submission after it is written: approve or reject it, hand it to a colleague, or put it away.

Start with `decisions`. `handoffs` passes drafts and sections between people, `archive_and_trash` puts
submissions away, and `bulk_review` takes one step for many. `stale_decisions` and `second_look` stop a
decision that was made without seeing someone else's.
"""
