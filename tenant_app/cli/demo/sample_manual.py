"""Adds a few articles, in English and Spanish, to the demo's staff manual."""

from tenant_app.assistant.manual import articles
from tenant_app.assistant.manual.models import Article, Category
from tenant_app.core.db import scope
from tenant_app.organizations.tenants.access import Access

_ARTICLES = (
    (
        Category.POLICY,
        {"en": "Burns and cuts", "es": "Quemaduras y cortadas"},
        {
            "en": "# A burn\nCool it under running water for ten minutes. Use no ice or grease.\n\n"
            "# A cut\nPress on it with a clean cloth, then bandage it and wear a glove.\n\n"
            "**Tell the manager on duty**, and fill in an injury report.",
            "es": "# Una quemadura\nEnfríala con agua corriente diez minutos. No uses hielo ni grasa.\n\n"
            "# Una cortada\nPresiónala con un trapo limpio, véndala y ponte un guante.\n\n"
            "**Avisa al gerente en turno** y llena un reporte de lesión.",
        },
    ),
    (
        Category.STANDARDS,
        {"en": "Holding temperatures", "es": "Temperaturas de conservación"},
        {
            "en": "| Food | Keep it at |\n| - | - |\n| Cold | 41 °F or below |\n| Hot | 135 °F or above |",
            "es": "| Comida | Mantenla a |\n| - | - |\n| Fría | 41 °F o menos |\n| Caliente | 135 °F o más |",
        },
    ),
    (
        Category.STEPS_OF_SERVICE,
        {"en": "A guest with an allergy", "es": "Un cliente con alergia"},
        {
            "en": "1. Write the allergen on the ticket.\n2. Tell the cook.\n3. Carry that plate by itself.",
            "es": "1. Anota el alérgeno en la comanda.\n2. Avisa al cocinero.\n3. Lleva ese plato aparte.",
        },
    ),
)


def seed(owner: Access) -> None:
    with scope.within(actor_id=owner.user.id):
        for category, titles, bodies in _ARTICLES:
            articles.save_texts(
                Article(workspace_id=owner.workspace.id, category=category, everywhere=True), titles, bodies
            )
