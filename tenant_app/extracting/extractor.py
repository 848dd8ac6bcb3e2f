"""Reads one message into proposals."""

from tenant_app.extracting.addresses import fill_addresses
from tenant_app.extracting.amounts import fill_amounts
from tenant_app.extracting.implied import fill_implied
from tenant_app.extracting.moments import fill_moments
from tenant_app.extracting.names import fill_names
from tenant_app.extracting.narrative import fill_narrative
from tenant_app.extracting.options import Index, fill_options
from tenant_app.extracting.parties import fill_party
from tenant_app.extracting.phrases import fill_codes, fill_phrases
from tenant_app.extracting.records import fill_records
from tenant_app.extracting.sheet import Sheet
from tenant_app.extracting.situation import Proposal, Situation
from tenant_app.extracting.verdicts import fill_reply, fill_verdicts


def extract(text: str, situation: Situation) -> dict[str, Proposal]:
    """By key, in the form's order. Each value passes its question's `accept`; conditions are not applied."""
    sheet = Sheet(text, situation)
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
    return {key: sheet.proposals[key] for key in situation.keys if key in sheet.proposals}
