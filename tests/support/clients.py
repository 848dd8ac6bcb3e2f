"""A browser without JavaScript, and an API client."""

import re
import time
from urllib.parse import urlsplit

import lxml.html
from flask.testing import FlaskClient
from werkzeug.datastructures import MultiDict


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


class OpenPage:
    """A page that stays open while other things happen. Its forms are sent as they were drawn."""

    def __init__(self, person, url=None, response=None):
        self.person = person
        self.response = response or person.pages.get(url, follow_redirects=True)
        self.url, self.status = self.response.request.full_path.rstrip("?"), self.response.status_code
        self.html, self.text = html_of(self.response), text_of(self.response)

    def press(self, label, index=0, **typed):
        """Press the button with this label, and return the page on which that ends."""
        button = self.html.xpath("//form//button[normalize-space()=$label]", label=label)[index]
        [form] = button.xpath("ancestor::form")
        data = MultiDict(form.form_values())
        if button.get("name"):
            data.add(button.get("name"), button.get("value", ""))
        for name, value in typed.items():
            data.setlist(name, value if isinstance(value, list) else [value])
        url = button.get("formaction") or form.get("action") or self.url
        headers = {"Referer": f"http://localhost{self.url}"}
        response = self.person.pages.post(url, data=data, headers=headers, follow_redirects=True)
        return OpenPage(self.person, response=response)

    def value(self, name):
        return self.html.xpath("//main//*[@name=$name]", name=name)[0].value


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
