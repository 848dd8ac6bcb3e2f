"""Lists each released name that is gone, and where it lives now. Both leave out `tenant_app.`.

To keep a name working, add a row of one of these shapes:

    "old.module": "new.module"                 a module, or a package with all of its modules
    "old.module:name": "new.module:name"       one name, whether or not its module still exists
    "module:Class.old": "module:Class.new"     a renamed attribute, under the class's present name
    "module:Class.old": "compat.file:name"     a removed attribute, as a value, function or property

A name that has no successor gets a small implementation in this package, on top of public code.
`tests/compat/test_release.py` names whatever still needs a row.
"""

MOVED = {
    "actions.fixing:open_for": "compat.actions:open_for",
    "actions.listeners:follow_failures": "compat.actions:follow_failures",
    "asking.door:Door.begin": "compat.posted_pages:begin_personal",
    "core.bundling": "compat.bundling",
    "core.scope:entering": "compat.statements:entering",
    "core.scope:run_entering": "compat.statements:run_entering",
    "core.statements": "compat.statements",
    "filling.checklists:exchange": "compat.posted_pages:exchange",
    "filling.checklists:send": "compat.posted_pages:send",
    "filling.checklists:shared": "compat.posted_pages:shared",
    "filling.prefilling:update": "compat.posted_pages:update_profile",
    "filling.sending:submit": "compat.posted_pages:submit",
    "filling.sending:values_of": "compat.posted_pages:values_of",
    "public.door:Door.begin": "compat.posted_pages:begin_public",
    "routines.doing:checklist": "compat.writes:checklist",
    "routines.doing:may_count": "compat.at_once:may_count",
    "submissions.api:begin_with": "compat.posted_pages:begin_with",
    "submissions.at_once": "compat.at_once",
    "submissions.models:Submission.lacks": "compat.at_once:lacks",
    "submissions.recording:asks_for_review": "submissions.review_rule:has_reviewed_answer",
    "submissions.recording:stamp": "compat.writes:stamp",
    "submissions.sharing:Times": "compat.writes:Times",
    "submissions.sharing:contribute": "compat.writes:contribute",
    "submissions.sharing:is_complete": "compat.writes:is_complete",
    "submissions.writing:MAX_KEY_LENGTH": "submissions.drafts:MAX_KEY_LENGTH",
    "submissions.writing:attach": "compat.writes:attach",
    "submissions.writing:check_key": "submissions.drafts:check_key",
    "submissions.writing:complete": "submissions.finishing:complete",
    "submissions.writing:correct": "compat.writes:correct",
    "submissions.writing:defaults": "submissions.drafts:defaults",
    "submissions.writing:discard": "submissions.drafts:discard",
    "submissions.writing:finish": "submissions.finishing:finish",
    "submissions.writing:follow_through": "submissions.finishing:follow_through",
    "submissions.writing:known": "submissions.drafts:known",
    "submissions.writing:resend": "compat.writes:resend",
    "submissions.writing:save": "compat.writes:save",
    "submissions.writing:start": "compat.writes:start",
    "submissions.writing:submit": "compat.writes:submit",
}
