import re

import pytest

from tenant_app.admin.help import guides, screens
from tenant_app.core.language import LANGUAGES
from tenant_app.core.ops import translation_catalogs
from tests.support.services import ROOT


@pytest.mark.parametrize("role", guides.ROLES)
@pytest.mark.parametrize("language", translation_catalogs.TRANSLATED)
def test_a_translation_has_the_same_paragraphs_rows_and_items(role, language):
    def shape(tag):
        return [
            (len(re.split(r"\n\n+", text.strip())), re.findall(r"(?m)^[|#-]", text))
            for text in guides.source(role, tag)[1].values()
        ]

    assert shape(language) == shape("en")


@pytest.mark.parametrize("language", LANGUAGES)
def test_what_the_guides_put_in_bold_is_what_pages_say(language):
    said = {str(one.id if language == "en" else one.string) for one in translation_catalogs.read("es")}
    text = " ".join(part for role in guides.ROLES for part in guides.source(role, language)[1].values())
    labels = {
        one for bold in re.findall(r"\*\*(.+?)\*\*", " ".join(text.split())) for one in bold.split(" → ")
    }
    assert len(labels) > 100
    assert labels - said == set()


def test_every_screen_that_has_a_topic_exists_and_so_does_the_topic(app):
    named = {screen for names in screens.SCREENS.values() for screen in names.split()}
    assert named - {*app.view_functions, *app.blueprints} == set()
    with app.app_context():
        assert screens.SCREENS.keys() - guides.topics("en").keys() == set()
        assert len(guides.topics("en")) == sum(len(guide.topics) for guide in guides.guides("en").values())


def test_every_link_in_the_docs_leads_to_a_page_and_a_heading():
    broken = []
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for path, part in re.findall(r"\]\((?!http)([^()#]*)#?([^()]*)\)", page.read_text()):
            target = page.parent / path if path else page
            headings = re.findall(r"(?m)^#+ (.+)", target.read_text()) if part and target.exists() else []
            if not target.exists() or (part and part not in map(guides.anchor, headings)):
                broken.append((page.name, path, part))
    assert broken == []
