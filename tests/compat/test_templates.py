"""A plug-in's templates reach the fields' own by the names that they had in the release."""

import pytest

from tenant_app.core import resource_paths

RELEASED = """
    calculated choices consent contact frame heading input lookups multiselect number paragraph person ranking
    rating section segments select signature table textarea uploads
"""


@pytest.mark.parametrize("name", RELEASED.split())
def test_a_fields_template_has_its_released_name(app, name):
    found = app.jinja_env.get_template(f"fields/_{name}.html")
    assert found.filename == str(resource_paths.TEMPLATES / f"definition/fields/_{name}.html")
