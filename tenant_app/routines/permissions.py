from tenant_app.core.access import MANAGERS, Permission

SCHEDULE = Permission("routines.schedule", MANAGERS)
