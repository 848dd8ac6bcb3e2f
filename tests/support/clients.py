"""A browser without JavaScript, and an API client."""

import re
import time
from urllib.parse import urlsplit

import lxml.html
from flask.testing import FlaskClient


class Pages(FlaskClient):
    """Keeps cookies, and sends the CSRF token as a page would."""

    def __init__(self, app):
        super().__init__(app, app.response_class, use_cookies=True)
        self._csrf, self._csrf_session, self._csrf_read_at = None, None, 0

    @property
    def csrf(self):
        """The token on a page. It is read again when the session cookie changes or a test moves the clock."""
        is_recent = 0 <= time.time() - self._csrf_read_at < 60
        if not (is_recent and self._csrf_session and self._csrf_session == self._session_cookie()):
            self._csrf = re.search(r'data-csrf="([^"]+)"', self.get("/sign-in").text)[1]
            self._csrf_session, self._csrf_read_at = self._session_cookie(), time.time()
        return self._csrf

    def take_session(self, cookie, csrf):
        self.set_cookie(self.application.config["SESSION_COOKIE_NAME"], cookie)
        self._csrf, self._csrf_session, self._csrf_read_at = csrf, cookie, time.time()

    def _session_cookie(self):
        cookie = self.get_cookie(self.application.config["SESSION_COOKIE_NAME"])
        return cookie and cookie.value

    def send(self, url, data=None, **options):
        headers = {"X-CSRFToken": self.csrf, **options.pop("headers", {})}
        return self.post(url, data=data, headers=headers, **options)

    def follow_link(self, url):
        return self.send(urlsplit(url).path)

    def read(self, url, **options):
        response = self.get(url, follow_redirects=True, **options)
        assert response.status_code == 200
        return text_of(response)

    def html(self, url):
        return html_of(self.get(url, follow_redirects=True))

    @property
    def is_signed_in(self):
        return self.get("/account").status_code == 200


def page_values(pages, url, **answers):
    """What a browser would send from a freshly opened form with these answers entered."""
    values = dict(html_of(pages.get(url)).get_element_by_id("sheet").form_values())
    return values | {f"answer.{key}": answer for key, answer in answers.items()}


class Api(FlaskClient):
    def __init__(self, app, token):
        super().__init__(app, app.response_class, use_cookies=False)
        self.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"


def html_of(response):
    return lxml.html.fromstring(
        f"<div>{response.text}</div>" if "<html" not in response.text else response.text
    )


def text_of(response):
    return " ".join(" ".join(html_of(response).itertext()).split())


def data_of(response, status=200):
    assert response.status_code == status, response.text
    return response.json["data"]
