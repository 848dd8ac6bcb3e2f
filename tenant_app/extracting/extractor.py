"""Reads one message into proposals."""

from collections.abc import Collection
from dataclasses import replace

from tenant_app.extracting.addresses import fill_addresses
from tenant_app.extracting.amounts import fill_amounts
from tenant_app.extracting.implied import fill_implied
from tenant_app.extracting.moments import fill_moments
from tenant_app.extracting.names import fill_names
from tenant_app.extracting.narrative import fill_narrative
from tenant_app.extracting.options import Index, fill_options
from tenant_app.extracting.parties import fill_party
from tenant_app.extracting.phrases import fill_codes, fill_phrases
from tenant_app.extracting.questions import questions_in, statements
from tenant_app.extracting.records import fill_records
from tenant_app.extracting.sheet import Sheet
from tenant_app.extracting.situation import Proposal, Situation
from tenant_app.extracting.verdicts import fill_reply, fill_verdicts


def extract(text: str, situation: Situation) -> dict[str, Proposal]:
    """By key, in the form's order. A value is None or passes its `accept`. Conditions are not applied."""
    runs = [text]
    if asks := {text[start:end].strip() for start, end in questions_in(text)}:
        whole = Sheet(text, situation)
        runs = statements(text, whole.is_booking, whole.looks_back)
        # What is left of a question is no reply to one that any words would answer.
        if whole.asked and whole.asked.type == "text" and any(ask in run for ask in asks for run in runs):
            situation = replace(situation, asked=None)
    found = _contested(" ".join(runs), situation)
    return {
        key: _quoted(found[key], runs)
        for key in situation.keys
        if key in found and found[key].source not in asks
    }


def _quoted(proposal: Proposal, runs: list[str]) -> Proposal:
    """The source of a story that a question interrupts is its longest unbroken run."""
    if any(proposal.source in run for run in runs):
        return proposal
    within = (run for run in runs if run in proposal.source)
    return proposal._replace(source=max(within, key=len, default=proposal.source.split()[0]))


def _contested(text: str, situation: Situation) -> dict[str, Proposal]:
    """Every question competes for the words. Those that none wins are tried on the section in hand."""
    questions, section = situation.definition.questions, situation.section
    # A long text takes any words at all, so one in another section is no rival.
    rivals = [
        key for key in situation.rivals if not section or key in section or questions[key].type != "textarea"
    ]
    sheet = _read(text, situation, {*situation.keys, *rivals})
    if not section:
        return sheet.proposals
    near = _read(text, situation, {*section, *(situation.keys if sheet.said.corrects else ())})
    taken = {one.source for key, one in sheet.proposals.items() if key not in section}
    return {key: one for key, one in near.proposals.items() if one.source not in taken} | sheet.proposals


def _read(text: str, situation: Situation, keys: Collection[str]) -> Sheet:
    in_order = [key for key in situation.definition.questions if key in keys]
    sheet = Sheet(text, replace(situation, keys=in_order))
    index = Index(sheet.said)
    # The surest readers go first and claim their words, so that the 30 of "2:30" is not also a reading.
    fill_addresses(sheet)
    fill_codes(sheet)
    fill_moments(sheet)
    fill_party(sheet)
    fill_amounts(sheet)
    fill_records(sheet, index)
    fill_names(sheet)
    fill_options(sheet, index)
    fill_verdicts(sheet)
    fill_implied(sheet)
    fill_phrases(sheet)
    fill_reply(sheet)
    fill_narrative(sheet)
    return sheet
