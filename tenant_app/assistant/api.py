"""The JSON API that proposes a form's answers from a message."""

import datetime as dt
import uuid
from dataclasses import replace
from typing import Annotated, Any

import pydantic
from flask import Blueprint, Response, jsonify

from tenant_app.assistant import fill_requests, llm_jobs
from tenant_app.assistant.answer_proposals import Reply
from tenant_app.assistant.llm_errors import LLMError
from tenant_app.assistant.models import LLMJob, LLMJobPurpose
from tenant_app.core import job_progress
from tenant_app.core.authorization import requires
from tenant_app.core.refusals import Invalid
from tenant_app.core.web.api import Body, Data, Failure, operation
from tenant_app.core.web.site_urls import external_url
from tenant_app.definition.messages import Message
from tenant_app.filling.form_page import FormPage
from tenant_app.forms import catalog
from tenant_app.forms.permissions import FILL
from tenant_app.organizations.tenants.guard import WORKSPACE_API, access
from tenant_app.submissions.writing import edit_scope

blueprint = Blueprint("assistant_api", __name__, url_prefix=WORKSPACE_API)


class Telling(Body):
    """A message to the assistant, with the state of the form that it is about."""

    text: str = pydantic.Field(examples=["The cooler is at 38"])
    now: Annotated[dt.datetime, pydantic.Strict(False)] | None = pydantic.Field(
        None, description="When it was said. With no offset, on the location's clock."
    )
    values: dict[str, Any] = pydantic.Field({}, description="What has been typed. None of these is proposed.")
    proposed: dict[str, Any] = pydantic.Field({}, description="Earlier proposals, which this may correct.")
    earlier: list[str] = pydantic.Field([], description="The earlier messages.")
    asked: str | None = pydantic.Field(None, description="The key of the question that this answers.")
    part: str | None = pydantic.Field(
        None, description="In a form of over 40 questions: the key of a section's first."
    )


@blueprint.post("/forms/<uuid:form_id>/assist")
@requires(FILL)
@operation("Assistant", HTTP_200=Data[Reply], HTTP_202=None, HTTP_409=Failure)
def assist(form_id: uuid.UUID, json: Telling) -> Response:
    """Propose answers, and store none. If a model takes over 10 seconds, this gives 202 and a Location."""
    form = catalog.by_id(access(), form_id)
    edit_scope.require_audience(access(), form)
    if json.now and not 1900 < json.now.year < 3000:
        raise Invalid.at("now", Message("Enter a date and a time, such as 2026-03-31 14:30."))
    version = catalog.version_to_fill(access(), form)
    sheet = replace(FormPage.of(access(), form, version), typed=json.values)
    fill_request = fill_requests.build_request(
        access(),
        version.id,
        sheet,
        [*json.earlier, json.text],
        proposed=json.proposed,
        at=json.now,
        asked=json.asked,
        part=json.part,
    )
    reply = fill_requests.ask(access(), form, sheet.questionnaire.definition, fill_request)
    return _when_ready(reply.id) if isinstance(reply, LLMJob) else jsonify(data=reply.model_dump(mode="json"))


@blueprint.get("/assists/<uuid:errand_id>")
@requires(FILL)
@operation("Assistant", HTTP_200=Data[Reply], HTTP_202=None)
def poll_assist(errand_id: uuid.UUID) -> Response:
    """Get proposals that were not ready, or 202 again."""
    return _when_ready(errand_id)


def _when_ready(errand_id: uuid.UUID) -> Response:
    """Wait a while for the job's proposals and send them, or else answer 202 with the address to poll."""

    def look() -> Response | str:
        result = llm_jobs.outcome(access(), llm_jobs.by_id(access(), errand_id, LLMJobPurpose.FILL))
        if result is None:
            return "waiting"
        if "values" not in result:
            raise LLMError(result["trouble"])
        return jsonify(data=Reply(**result).model_dump(mode="json"))

    poll = external_url("assistant_api.poll_assist", workspace_id=access().workspace.id, errand_id=errand_id)
    return job_progress.wait_for_file(look, poll)
