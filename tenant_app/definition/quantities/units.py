"""Tell whether two units of measure are the same, as "lb" and "pounds" are, or different.

Units are free text, so this knows only the usual ones. For others, both tests may be false.
"""

import re

from tenant_app.definition.text import folded

# Each string has the English and Spanish spellings of one unit. The first stands for them all.
_SPELLINGS = (
    "lb lbs # pound pounds libra libras",
    "oz ounce ounces onza onzas",
    "kg kgs kilo kilos kilogram kilograms kilogramo kilogramos",
    "g gr gram grams gramo gramos",
    "gal gals gallon gallons galon galones",
    "qt qts quart quarts cuarto cuartos",
    "pt pint pints pinta pintas",
    "cup cups taza tazas",
    "l lt liter liters litre litres litro litros",
    "ml milliliter milliliters mililitro mililitros",
    "s sec secs second seconds segundo segundos",
    "min mins minute minutes minuto minutos",
    "h hr hrs hour hours hora horas",
    "day days dia dias",
    "inch inches in pulgada pulgadas",
    "ft foot feet pie pies",
    "cm",
    "mi mile miles milla millas",
    "km",
    "f fahrenheit",
    "c celsius",
    "ppm",
    "% percent",
    "$ usd dollar dollars dolar dolares",
    "mxn peso pesos",
    "cad",
    "€ eur euro euros",
    "ea each pc pcs piece pieces unit units pieza piezas unidad unidades",
    "cs case cases box boxes caja cajas",
    "bag bags bolsa bolsas",
    "dz doz dozen docena docenas",
)
_USUAL_NAMES = {name: names.split()[0] for names in _SPELLINGS for name in names.split()}
_SYMBOLS = {"lb", "lbs", "oz", "kg", "g", "gal", "qt", "l", "ml", "s", "min", "h", "cm", "km", "ppm", "ph"}


def is_symbol(unit: str) -> bool:
    """Return whether a unit reads the same in every language, as "kg", "%" and "USD" do."""
    return unit.lower() in _SYMBOLS or (len(unit) <= 3 and unit == unit.upper())


def _words(unit: str) -> list[str]:
    return [_USUAL_NAMES.get(word, word) for word in re.findall(r"\w+|[#%$€]", folded(unit.replace("º", "")))]


def are_same(one: str, other: str) -> bool:
    """Return whether these surely name one unit, as "lb" and "Lbs." do."""
    return one == other or _words(one) == _words(other) != []


def are_different(one: str, other: str) -> bool:
    """Return whether these surely name two units, as "lb" and "kg" do. Unknown words are ignored."""
    first, second = ([word for word in _words(unit) if word in _USUAL_NAMES] for unit in (one, other))
    return bool(first and second) and first != second
