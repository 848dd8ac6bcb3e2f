"""A conversation with an OpenAI-compatible endpoint. Every way in which it can fail is a `Trouble`."""

import logging
import re
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import pydantic

from tenant_app.assistant.troubles import Trouble
from tenant_app.core.settings import LanguageModel
from tenant_app.definition import strict_json
from tenant_app.definition.faults import Unreadable

log = logging.getLogger(__name__)

Json = dict[str, Any]
MOST_CALLS_IN_A_ROUND = 5


class Shape(pydantic.BaseModel):
    """Of a reply. Strict structured output needs every property to be required, and no others allowed."""

    model_config = pydantic.ConfigDict(
        json_schema_extra={"additionalProperties": False}, coerce_numbers_to_str=True
    )


S = TypeVar("S", bound=Shape)


class _Function(pydantic.BaseModel):
    name: str
    arguments: str | Json = ""


class _Call(pydantic.BaseModel):
    id: str = ""
    type: str = "function"
    function: _Function


class _Said(pydantic.BaseModel):
    content: str | None = None
    refusal: str | None = None
    tool_calls: list[_Call] | None = None


class _Choice(pydantic.BaseModel):
    finish_reason: str | None = None
    message: _Said


class _Completion(pydantic.BaseModel):
    """The little that is used, since compatible servers leave out much of the rest."""

    choices: list[_Choice] = pydantic.Field(min_length=1)


def _read(shape: type[pydantic.BaseModel], text: str | None) -> Any:
    try:
        return shape.model_validate(strict_json.loads(re.sub(r"^\s*```(json)?|```\s*$", "", text or "")))
    except (Unreadable, pydantic.ValidationError):
        raise Trouble("malformed") from None


class Chat:
    def __init__(self, model: LanguageModel, seconds: float, messages: Sequence[Json]) -> None:
        """All of its calls together have `seconds`."""
        self.model, self.deadline, self.messages = model, time.monotonic() + seconds, list(messages)

    def reply(self, shape: type[S], schema: Json | None = None) -> S:
        """`schema` may be narrower than the shape's own."""
        wanted = {
            "name": shape.__name__.strip("_"),
            "strict": True,
            "schema": schema or shape.model_json_schema(),
        }
        found: S = _read(
            shape, self._ask(response_format={"type": "json_schema", "json_schema": wanted}).content
        )
        return found

    def reply_with_tools(
        self, shape: type[S], schema: Json, tools: list[Json], call: Callable[[str, Any], str]
    ) -> S:
        """Tools and a format are asked for in turn, since local servers honour only one of them at a time."""
        for _ in range(self.model.tool_rounds if tools else 0):
            said = self._ask(tools=tools)
            if not (calls := (said.tool_calls or [])[:MOST_CALLS_IN_A_ROUND]):
                with suppress(Trouble):
                    found: S = _read(shape, said.content)
                    return found
                break
            self.messages.append(
                {
                    "role": "assistant",
                    "content": said.content,
                    "tool_calls": [one.model_dump() for one in calls],
                }
            )
            self.messages += [
                {
                    "role": "tool",
                    "tool_call_id": one.id,
                    "content": call(one.function.name, one.function.arguments),
                }
                for one in calls
            ]
        return self.reply(shape, schema)

    def _ask(self, **options: Any) -> _Said:
        import openai  # A second of importing, which only a worker that calls a model needs to spend.

        if (left := self.deadline - time.monotonic()) <= 0:
            raise Trouble("slow")
        try:
            with openai.OpenAI(
                base_url=self.model.url, api_key=self.model.api_key or "none", timeout=left, max_retries=0
            ) as client:
                messages: Any = self.messages
                text = client.chat.completions.with_raw_response.create(
                    model=self.model.model, messages=messages, **options
                ).text
        except openai.APITimeoutError:
            raise Trouble("slow") from None
        except openai.APIError as error:
            # Its own words may quote what was sent.
            status = getattr(error, "status_code", None)
            log.warning("The language model's server gave %s", status or "no answer")
            raise Trouble(
                "busy" if status == 429 else "rejected" if status and status < 500 else "outage"
            ) from None
        choice: _Choice = _read(_Completion, text).choices[0]
        if choice.message.refusal or choice.finish_reason == "content_filter":
            raise Trouble("refused")
        if choice.finish_reason == "length":
            raise Trouble("cut_off")
        return choice.message
