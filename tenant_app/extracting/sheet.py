"""The form as it is being filled from one message."""

import contextlib
import re
from functools import cached_property

from tenant_app.definition.faults import Unreadable
from tenant_app.definition.text import folded
from tenant_app.extracting import hints
from tenant_app.extracting.hints import Slot
from tenant_app.extracting.lexicon import word_set
from tenant_app.extracting.situation import Proposal, Situation
from tenant_app.extracting.utterance import Found, Utterance

BOOKING = r"book(?:ed|ings?)?|reserv\w+|rsvp|table for|mesa para"
_SPANISH = word_set("el la los las de del que en con por para una fue es mi se y al soy me llamo")
_PARTY = (
    r"party|(?:number|no|#) of (?:customers|visitors)|guests|people|persons|pax|covers|diners"
    r"|seats|head ?count|attendees|group size|size of \w+ group"
    r"|personas|comensales|invitados|asistentes|cubiertos|gente|tamano del grupo|(?:guest|person) count"
    r"|how many (?:of you|are coming|will)|cuantos (?:son|seran|vienen)|numero de clientes"
    r"|table for|mesa para"
)


class Sheet:
    def __init__(self, text: str, situation: Situation) -> None:
        self.situation = situation
        questions = situation.questions.values()
        self.said = Utterance(text, hints.aliases(situation.definition, questions))
        self.slots = [Slot(question, situation.definition) for question in questions]
        self.asked = next((slot for slot in self.slots if slot.key == situation.asked), None)
        self.proposals: dict[str, Proposal] = {}
        self.places: dict[str, Found] = {}

    def open(self, *types: str) -> list[Slot]:
        """The questions of these types that this message has not answered yet."""
        return [slot for slot in self.slots if slot.type in types and slot.key not in self.proposals]

    def may_change(self, slot: Slot) -> bool:
        """A passing mention does not replace an earlier answer; a correction or a reply does."""
        return slot.key not in self.situation.proposed or self.said.corrects or slot is self.asked

    @property
    def is_amended(self) -> bool:
        """Whether the message is a correction, and has changed an earlier answer."""
        earlier = self.situation.proposed
        changed = (key in earlier and earlier[key] != one.value for key, one in self.proposals.items())
        return self.said.corrects and any(changed)

    def put(self, slot: Slot, found: Found | None) -> None:
        if found and self.propose(slot, Proposal(found.value, self.said.quote(found.start, found.end))):
            self.places[slot.key] = found

    def withdraw(self, slot: Slot, found: Found) -> None:
        self.proposals[slot.key] = Proposal(None, self.said.quote(found.start, found.end))
        self.places[slot.key] = found

    def propose(self, slot: Slot, proposal: Proposal) -> bool:
        """Keep it if the question takes it."""
        with contextlib.suppress(Unreadable):
            if slot.question.accept(proposal.value, ("en",)) is not None:
                self.proposals[slot.key] = proposal
                return True
        return False

    @cached_property
    def in_spanish(self) -> bool:
        """Going by its small words, or by the page if it has too few."""
        words = self.said.words
        spanish = sum(word.term.text in _SPANISH for word in words)
        return spanish * 6 > len(words) or (len(words) < 4 and self.situation.language == "es")

    @cached_property
    def title(self) -> str:
        return folded(" | ".join(hints.wordings(self.situation.definition.title)))

    @cached_property
    def party_slots(self) -> list[Slot]:
        able = [slot for slot in self.slots if slot.type in ("number", "text", "select", "radio")]
        other = r"names?|nombres?|who|quien\w*|type|kind|tipo|phone|telefono|which|where|involved|notes?"
        found = [slot for slot in able if slot.labelled(_PARTY) and not slot.labelled(other)]
        found = [slot for slot in found if slot.type == "number"] or found
        counts = [slot for slot in able if slot.type == "number"]
        if found or len(counts) != 1:
            return found
        plain = counts[0].is_just("how many|cuant.s|size|group|grupo")
        return counts if plain or counts[0].hinted(_PARTY) else []

    @cached_property
    def is_booking(self) -> bool:
        """Whether the form, or failing that the message, is about a visit to come."""
        if self.looks_back:
            return False
        return bool(
            self.party_slots or re.search(rf"\b(?:{BOOKING})\b", self.title) or self.said.says(BOOKING)
        )

    @cached_property
    def looks_back(self) -> bool:
        """Whether the form records what has already happened."""
        past = r"\b(?:incident\w*|injury|lesion|accident\w*|complaint|queja|log|registro|bitacora|feedback)\b"
        purpose = self.situation.definition.purpose
        if re.search(rf"\b(?:{BOOKING})\b", self.title):
            return False
        return purpose in ("incident_report", "checklist", "write_up") or bool(re.search(past, self.title))
