"""Erase personal data when its time is up or on request, export it, and delete whole organizations.

`retention_run.py` does the nightly erasing. `person_export.py` and `person_erasure.py` answer one person's
request, and `tenant_deletion.py` closes an organization. A legal hold stops each kind of erasure.
"""
