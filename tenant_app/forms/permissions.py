from tenant_app.core.access import ADMINS, MANAGERS, Permission, Role

BUILD = Permission("forms.build", MANAGERS)
FILL = Permission("forms.fill", MANAGERS | {Role.CREW})
READ_RESULTS = Permission("forms.results", MANAGERS | {Role.VIEWER})
OVERRIDE_FREEZE = Permission("forms.override_freeze", ADMINS)
REVIEW = Permission("forms.review", MANAGERS)
