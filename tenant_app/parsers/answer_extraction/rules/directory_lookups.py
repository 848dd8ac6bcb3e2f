"""Fill the questions that pick from the directory: people, contacts, suppliers, tags and time slots."""

import re
from collections.abc import Mapping

from tenant_app.definition.expressions.conditions import as_list
from tenant_app.parsers.answer_extraction.engine_interface import LookupEntry
from tenant_app.parsers.answer_extraction.extraction_state import ExtractionState
from tenant_app.parsers.answer_extraction.language.lexicon import NOT_NAMES
from tenant_app.parsers.answer_extraction.language.term_matching import content_terms
from tenant_app.parsers.answer_extraction.question_slots import QuestionSlot
from tenant_app.parsers.answer_extraction.rules.option_answers import WordIndex
from tenant_app.parsers.answer_extraction.slot_assignment import CompetingSlots, only_slot
from tenant_app.parsers.answer_extraction.utterance import FoundValue, Word, value_spanning

# Signs that the speaker is the one who is hurt or sick: "i burned", "me corte", "my left hand".
_ME = re.compile(
    r"\bi(?:'ve|'m| am| have| was| got| just| accidentally| feel| been"
    r"| think i){0,3} (?:burn(?:ed|t)|scalded|cut"
    r"|sliced|nicked|hurt|injured|slipped|fell|tripped|twisted|sprained|strained|pulled|hit"
    r"|bumped|banged|broke my"
    r"|splashed|sick|ill|vomit\w+|threw up|throwing up|(?:a )?(?:fever|sore|diarrhea))\b"
    r"|\bme (?:he |acabo de )?(?:quem|cort|lastim|ca[iy]|resbal|golpe|peg|torci|tropec|salpic"
    r"|duele|siento|enferm)\w*"
    r"|\btengo (?:fiebre|diarrea|vomito|dolor)|\bestoy (?:enferm|vomit)\w+|\bvomite\b"
    r"|\bmy (?:(?:left|right|lower) )?(?:hand|finger|thumb|arm|wrist|back|foot|ankle|knee|leg"
    r"|eye|head|shoulder)s?\b"
)
# A reply that means the speaker: "me", "it was me", "fui yo".
_REPLY = re.compile(r"\W*(?:it was |it's |fui |soy |a )?(me|myself|i did|i was|i am|yo|mi)\W*$")
# Words around a name that mark a helper or a witness, and not the subject: "told Ana", "Luis drove".
_BYSTANDER_BEFORE = r"(?:told|called|with|by|to|asked|avise a|dije a|llame a|con|por|manager|gerente) "
_BYSTANDER_AFTER = (
    r" (?:\w+ )?(?:saw|witnessed|helped|drove|took|called|is taking|is driving|vio|ayudo|llevo|lleva)"
)


def _named(
    sheet: ExtractionState, index: WordIndex, slot: QuestionSlot, entries: Mapping[str, LookupEntry]
) -> list[FoundValue]:
    """Return a mention of each record that some words fit better than they fit any other record."""
    said = sheet.said
    claims: list[tuple[float, str, frozenset[Word]]] = []
    for identity, entry in entries.items():
        for name in map(content_terms, entry.names):
            hits = {
                term: [(fit, word) for fit, word in index.like(term) if not word.negated] for term in name
            }
            # A person's name must match exactly or with one typing slip (0.8), not by stem or synonym.
            if slot.read_as == "person":
                hits = {
                    term: [(fit, word) for fit, word in fits if word.term.text == term.text or fit == 0.8]
                    for term, fits in hits.items()
                }
            if not (best := [fits[0] for fits in hits.values() if fits]):
                continue
            words = frozenset(word for _, word in best if word.clause == best[0][1].clause)
            whole = len(words) == len(name)
            proper = any(_is_proper(sheet, word) for word in words)
            kind = slot.read_as == "contact" and any(
                word.term.means("clinic", "hospital", "er") for word in words
            )
            if slot.read_as == "person" and _is_someone_else(sheet, words):
                continue
            if (whole or proper or kind) and not said.doubts(best[0][1].clause):
                claims.append((sum(fit for fit, word in best if word in words), identity, words))
        for term in content_terms(entry.about):
            for fit, word in index.like(term)[:1]:
                if not word.negated and not term.is_vague and not said.doubts(word.clause):
                    claims.append((fit / 2, identity, frozenset({word})))
    claims = sorted(claims, key=lambda claim: -claim[0])[:60]
    found: dict[str, FoundValue] = {}
    for score, identity, words in claims:
        if not any(
            other != identity and other_words & words and other_score > score - 0.05
            for other_score, other, other_words in claims
        ):
            found.setdefault(identity, value_spanning(identity, list(words)))
    return list(found.values())


def _is_proper(sheet: ExtractionState, word: Word) -> bool:
    """Return whether the word looks like a proper name, and so can stand for a longer one."""
    if word.term.meanings or word.term.is_vague or word.term.text in NOT_NAMES or len(word.term.text) < 3:
        return False
    written = sheet.said.quote(word.start, word.end)
    return written[0].isupper() or sheet.said.text[1:].islower()


def _is_someone_else(sheet: ExtractionState, words: frozenset[Word]) -> bool:
    """Return whether another surname follows a lone match: Ana Ruiz is not the directory's Ana Torres."""
    last = max(words, key=lambda word: word.end)
    more = sheet.said.after(last.end, r" ([a-z]{3,})")
    return bool(
        more and more[1] not in NOT_NAMES and sheet.said.quote(*more.span(1)).istitle() and len(words) == 1
    )


def fill_records(sheet: ExtractionState, index: WordIndex) -> None:
    """Fill each lookup question with the records that the message names, or with the speaker."""
    situation = sheet.situation
    for slot in sheet.open("contact", "supplier", "tags", "availability"):
        entries = situation.entries.get(slot.key, {})
        found = _named(sheet, index, slot, entries)
        if slot.question.multiple and found:
            earlier = [
                record["id"] if isinstance(record, dict) else record
                for record in as_list(situation.proposed.get(slot.key) or [])
            ]
            sheet.put(
                slot,
                value_spanning(list(dict.fromkeys(earlier + [mention.value for mention in found])), found),
            )
        elif len(found) == 1 and sheet.may_change(slot):
            sheet.put(slot, found[0])
        elif not found and len(entries) == 1 and getattr(slot.question, "category", "") == "hospital":
            _the_only_clinic(sheet, slot, entries)
    _fill_people(sheet, index)


def _fill_people(sheet: ExtractionState, index: WordIndex) -> None:
    """Fill the person questions. A name goes to the form's subject unless nearby words say otherwise."""
    situation, said = sheet.situation, sheet.said
    people = sheet.open("person")
    subject = next((slot for slot in people if slot.key == situation.definition.subject_key), None)
    subject = subject or only_slot(
        [slot for slot in people if slot.means("injury", "sick") or slot.labelled("employee|empleado")]
    )
    rivals = CompetingSlots([slot for slot in people if slot is not subject])
    me = _ME.search(said.plain)
    for slot in people:
        candidates = []
        for mention in _named(sheet, index, slot, situation.entries.get(slot.key, {})):
            owner = only_slot(rivals.named(said.beside(mention.start, mention.end, 25, 20)))
            aside = said.before(mention.start, _BYSTANDER_BEFORE) or said.after(mention.end, _BYSTANDER_AFTER)
            usual = sheet.asked if sheet.asked in people else subject if subject else only_slot(people)
            if (owner or (None if usual is subject and (aside or me) else usual)) is slot:
                candidates.append(mention)
        reply = _REPLY.match(said.plain) if slot is sheet.asked else None
        if reply and situation.me:
            candidates = [FoundValue(situation.me, *reply.span(1))]
        elif slot is subject and me and situation.me and not said.before(me.start(), r"(?:no|not|casi|if) "):
            candidates = [FoundValue(situation.me, *me.span())]
        if len(candidates) == 1 and sheet.may_change(slot):
            sheet.put(slot, candidates[0])


def _the_only_clinic(sheet: ExtractionState, slot: QuestionSlot, entries: Mapping[str, LookupEntry]) -> None:
    """Propose the directory's only hospital contact for a plain "the clinic" or "the hospital".

    The word must fit the contact: "the clinic" does not mean one that is named as a hospital, nor the other
    way round.
    """
    [(identity, entry)] = entries.items()
    is_hospital = any(term.means("hospital") for name in entry.names for term in content_terms(name))
    for word in sheet.said.words:
        fits = word.term.means("hospital", "er") if is_hospital else word.term.means("clinic")
        plain = sheet.said.before(word.start, r"(?:the|to|la|al|el|a) ")
        if (
            fits
            and plain
            and not word.negated
            and not sheet.said.doubts(word.clause)
            and sheet.may_change(slot)
        ):
            sheet.put(slot, value_spanning(identity, [word]))
