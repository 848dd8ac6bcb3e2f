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
    "core.scope:entering": "compat.statements:entering",
    "core.scope:run_entering": "compat.statements:run_entering",
    "core.statements": "compat.statements",
    "routines.doing:may_count": "compat.at_once:may_count",
    "submissions.at_once": "compat.at_once",
    "submissions.models:Submission.lacks": "compat.at_once:lacks",
}
