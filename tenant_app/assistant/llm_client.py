"""Call a language model through an OpenAI-compatible API, and get a reply of a given JSON shape.

Every way in which a call can fail is raised as an `LLMError`.
"""

import logging
import re
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import pydantic

from tenant_app.assistant.llm_errors import LLMError
from tenant_app.core.settings import LanguageModel
from tenant_app.definition import strict_json
from tenant_app.definition.faults import Unreadable

log = logging.getLogger(__name__)

Json = dict[str, Any]
MOST_CALLS_IN_A_ROUND = 5


class ReplyModel(pydantic.BaseModel):
    """The base of the classes that describe a reply's JSON.

    Strict structured output needs every property to be required, and no others allowed. A subclass's name and
    docstring go to the model in the schema, so describe a subclass in a comment and give it no docstring.
    """

    model_config = pydantic.ConfigDict(
        json_schema_extra={"additionalProperties": False}, coerce_numbers_to_str=True
    )


S = TypeVar("S", bound=ReplyModel)


class _Function(pydantic.BaseModel):
    name: str
    arguments: str | Json = ""


class _Call(pydantic.BaseModel):
    id: str = ""
    type: str = "function"
    function: _Function


class _ReplyMessage(pydantic.BaseModel):
    content: str | None = None
    refusal: str | None = None
    tool_calls: list[_Call] | None = None


class _Choice(pydantic.BaseModel):
    finish_reason: str | None = None
    message: _ReplyMessage


class _Completion(pydantic.BaseModel):
    """The few parts of a completion that are used, since compatible servers leave out much of the rest."""

    choices: list[_Choice] = pydantic.Field(min_length=1)


def _parse_json(shape: type[pydantic.BaseModel], text: str | None) -> Any:
    """Parse JSON into `shape`, ignoring a Markdown code fence around it."""
    try:
        return shape.model_validate(strict_json.loads(re.sub(r"^\s*```(json)?|```\s*$", "", text or "")))
    except (Unreadable, pydantic.ValidationError):
        raise LLMError("malformed") from None


class Chat:
    """One conversation with the model, under one deadline."""

    def __init__(self, model: LanguageModel, seconds: float, messages: Sequence[Json]) -> None:
        """Start from these messages. All of the conversation's calls together may take `seconds`."""
        self.model, self.deadline, self.messages = model, time.monotonic() + seconds, list(messages)

    def reply(self, shape: type[S], schema: Json | None = None) -> S:
        """Ask for a reply of this shape.

        `schema`, if given, is sent in place of the shape's own, to narrow it.
        """
        json_schema = {
            "name": shape.__name__.strip("_"),
            "strict": True,
            "schema": schema or shape.model_json_schema(),
        }
        parsed: S = _parse_json(
            shape, self._complete(response_format={"type": "json_schema", "json_schema": json_schema}).content
        )
        return parsed

    def reply_with_tools(
        self, shape: type[S], schema: Json, tools: list[Json], call: Callable[[str, Any], str]
    ) -> S:
        """Let the model call tools for some rounds, and then return its reply. `call` runs one tool.

        Tools and a format are asked for in turn, since local servers honour only one of them at a time.
        """
        for _ in range(self.model.tool_rounds if tools else 0):
            message = self._complete(tools=tools)
            if not (calls := (message.tool_calls or [])[:MOST_CALLS_IN_A_ROUND]):
                # A model that needs no tool may have replied in the right shape already, which saves a call.
                with suppress(LLMError):
                    parsed: S = _parse_json(shape, message.content)
                    return parsed
                break
            self.messages.append(
                {
                    "role": "assistant",
                    "content": message.content,
                    "tool_calls": [tool_call.model_dump() for tool_call in calls],
                }
            )
            self.messages += [
                {
                    "role": "tool",
                    "tool_call_id": tool_call.id,
                    "content": call(tool_call.function.name, tool_call.function.arguments),
                }
                for tool_call in calls
            ]
        return self.reply(shape, schema)

    def _complete(self, **options: Any) -> _ReplyMessage:
        """Make one request with the time that is left, and return the model's message."""
        import openai  # A second of importing, which only a worker that calls a model needs to spend.

        if (left := self.deadline - time.monotonic()) <= 0:
            raise LLMError("slow")
        try:
            with openai.OpenAI(
                base_url=self.model.url, api_key=self.model.api_key or "none", timeout=left, max_retries=0
            ) as client:
                messages: Any = self.messages
                text = client.chat.completions.with_raw_response.create(
                    model=self.model.model, messages=messages, **options
                ).text
        except openai.APITimeoutError:
            raise LLMError("slow") from None
        except openai.APIError as error:
            # Only the status is logged, since the error's text may quote what was sent.
            status = getattr(error, "status_code", None)
            log.warning("The language model's server gave %s", status or "no answer")
            if status == 429:
                raise LLMError("busy") from None
            raise LLMError("rejected" if status and status < 500 else "outage") from None
        choice: _Choice = _parse_json(_Completion, text).choices[0]
        if choice.message.refusal or choice.finish_reason == "content_filter":
            raise LLMError("refused")
        if choice.finish_reason == "length":
            raise LLMError("cut_off")
        return choice.message
