"""Remove answers and submissions for good, unless a legal hold protects them.

Start with `answer_erasure`, which does the removing. `retention_rules` and `person_removal` decide what goes.
`subject_removal` takes the person whom a submission was about out of its history.
"""
