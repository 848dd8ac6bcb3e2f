"""Where Flask's own handling of a failure will not do."""

from typing import Any

import sqlalchemy as sa
from flask import Flask, Response, session
from flask.typing import ResponseReturnValue

from tenant_app.core import request_log
from tenant_app.core.refusals import Refusal


class Application(Flask):
    def finalize_request(self, rv: Any, from_error_handler: bool = False) -> Response:
        """Files are written and the transaction commits after the view, past Flask's error handlers."""
        try:
            return super().finalize_request(rv, from_error_handler)
        except (Refusal, sa.exc.OperationalError) as failure:
            session.pop("_flashes", None)  # They tell of what has not happened after all.
            answer: ResponseReturnValue = self.handle_user_exception(failure)
            return super().finalize_request(answer, from_error_handler=True)

    def log_exception(self, exc_info: Any) -> None:
        """Flask would name the path, which may hold a token."""
        self.logger.error("A request to %s failed", request_log.route(), exc_info=exc_info)
