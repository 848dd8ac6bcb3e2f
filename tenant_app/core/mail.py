"""Sends mail. Only listeners call this, so a slow or absent server never holds up a page."""

import smtplib
import ssl
import uuid
from email.message import EmailMessage
from email.policy import SMTP, SMTPUTF8
from email.utils import format_datetime, make_msgid
from urllib.parse import unquote, urlsplit

from flask import render_template

from tenant_app.core.database import now
from tenant_app.core.settings import settings
from tenant_app.definition.text import tidy

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


def send(to: str, subject: str, paragraphs: list[str], button: str, url: str) -> None:
    """A short mail that leads to one page, as plain text and as HTML."""
    message = EmailMessage(SMTP if to.isascii() else SMTPUTF8)
    message["From"] = settings().mail_from
    message["To"] = to
    message["Subject"] = tidy(subject)
    message["Date"] = format_datetime(now())
    message["Message-ID"] = make_msgid(domain=urlsplit(settings().address).hostname)
    text = "\n\n".join([*paragraphs, f"{button}:\n{url}"])
    # Quoted-printable would break the link across lines for whoever reads the mail as a file.
    message.set_content(text, cte=None if settings().smtp_url else "8bit")
    page = render_template("core/mail.html", paragraphs=paragraphs, button=button, url=url)
    message.add_alternative(page, subtype="html", cte="base64")
    if server := settings().smtp_url:
        _send_by_smtp(message, server)
    else:
        name = f"{now():%Y%m%dT%H%M%S.%f}-{uuid.uuid4().hex[:6]}.eml"
        (settings().folder("mail") / name).write_bytes(message.as_bytes())


def _send_by_smtp(message: EmailMessage, url: str) -> None:
    server = urlsplit(url)
    host, port = server.hostname or "localhost", server.port or _PORTS[server.scheme]
    connection = (
        smtplib.SMTP_SSL(host, port, timeout=30, context=ssl.create_default_context())
        if server.scheme == "smtps"
        else smtplib.SMTP(host, port, timeout=30)
    )
    with connection:
        if server.scheme == "smtp+starttls":
            connection.starttls(context=ssl.create_default_context())
        if server.username:
            connection.login(unquote(server.username), unquote(server.password or ""))
        connection.send_message(message)
