"""Serve the pages for signing in and out, and for choosing a language."""

from flask import Blueprint, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from tenant_app.core import language, security_log
from tenant_app.core.authorization import public
from tenant_app.core.db.database import db
from tenant_app.core.refusals import Refusal, found
from tenant_app.core.web import form_inputs, rate_limiter
from tenant_app.core.web.site_urls import local_path
from tenant_app.definition.messages import Message
from tenant_app.organizations.accounts import oidc, sessions, sign_in_links, users

LINKS_AN_HOUR = 300
"""The limit for one network. It is enough for a large crew on its first day."""

blueprint = Blueprint("accounts", __name__)


class LinkRequest(form_inputs.PageForm):
    """Holds the input for the address to which a sign-in link is mailed."""

    email = form_inputs.email_address(Message("E-mail"))


def _sign_in_page(form: LinkRequest, refusal: Refusal | None = None) -> ResponseReturnValue:
    page = render_template(
        "organizations/accounts/sign_in.html",
        form=form,
        providers=oidc.labels(),
        refusal=refusal,
        next=local_path(request.args.get("next")),
    )
    return (page, refusal.status, refusal.headers) if refusal else (page, form.status)


def request_link(email: str, leads_to: str, *, back: str, is_sign_up: bool = False) -> str:
    """Queue a sign-in link, and render the page that says whether to expect it."""
    sign_in_links.request_by_mail(email, language.current(), leads_to)
    return render_template(
        "organizations/accounts/link_sent.html",
        email=email,
        back=back,
        is_sign_up=is_sign_up,
        is_one_too_many=sign_in_links.is_one_too_many(email),
    )


@blueprint.errorhandler(Refusal)
def offer_another_way(refusal: Refusal) -> ResponseReturnValue:
    """Show a refusal on the sign-in page, where the visitor can try another method."""
    db.session.rollback()
    security_log.note("sign-in refused", code=refusal.code)
    return _sign_in_page(LinkRequest(), refusal)


@blueprint.route("/sign-in", methods=["GET", "POST"])
@public
def sign_in() -> ResponseReturnValue:
    form = LinkRequest()
    if form.validate_on_submit():
        with form.showing_refusals():
            rate_limiter.count_visitor("sign-in", LINKS_AN_HOUR)
            leads_to = local_path(request.args.get("next"))
            return request_link(form.email.data or "", leads_to, back=url_for(".sign_in", next=leads_to))
    return _sign_in_page(form)


@blueprint.get("/sign-in/link/<token>")
@public
def open_link(token: str) -> ResponseReturnValue:
    """Show the button that signs in. This uses nothing up, since mail scanners open links."""
    link = sign_in_links.look_up(token)
    language.prefer(link.user.language)
    language.fall_back_to(link.language)
    return render_template("organizations/accounts/link.html", user=link.user)


@blueprint.post("/sign-in/link/<token>")
@public
def use_link(token: str) -> ResponseReturnValue:
    link = sign_in_links.use(token)
    sessions.sign_in(link.user, "link")
    return redirect(link.leads_to)


@blueprint.get("/sign-in/oidc/<name>")
@public
def begin_oidc(name: str) -> ResponseReturnValue:
    session.pop("linking", None)
    session["next"] = local_path(request.args.get("next"))
    return oidc.begin(name)


@blueprint.get("/sign-in/oidc/<name>/callback")
@public
def finish_oidc(name: str) -> ResponseReturnValue:
    """Handle the provider's callback: link the account if that was begun, or else sign its user in."""
    claims = oidc.finish(name)
    if session.pop("linking", False):
        users.link_identity(sessions.actor(), claims.issuer, claims.subject)
        security_log.note("identity linked", user=sessions.actor().id, provider=name)
        return redirect(url_for("profile.show", _anchor="identities"))
    # Read this first, because signing in clears the session.
    leads_to = session.get("next", "/")
    sessions.sign_in(
        users.by_identity(claims.issuer, claims.subject, claims.verified_email), "oidc", claims.name
    )
    return redirect(leads_to)


@blueprint.post("/sign-out")
@public
def sign_out() -> ResponseReturnValue:
    sessions.sign_out()
    return redirect(url_for(".sign_in"))


@blueprint.get("/language/<tag>")
@public
def choose_language(tag: str) -> ResponseReturnValue:
    """Set this browser's language. A signed-in user chooses their own on the account page."""
    found(language.LANGUAGES.get(tag))
    session["language"] = tag
    return redirect(local_path(request.args.get("next")))
