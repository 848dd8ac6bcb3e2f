"""Sign a new organization up, and set it up from its owner's answers to a form.

`sign_up_views.py` creates the organization, `setup_form.py` defines the form, and `organization_setup.py`
acts on the answers.
"""
