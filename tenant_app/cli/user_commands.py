"""Defines an operator's commands for one user: a sign-in link, an API token, suspension, a platform role."""

from pathlib import Path

import click

from tenant_app.cli.startup import data_dir_option, one_transaction
from tenant_app.organizations.accounts import sign_in_links, tokens, users
from tenant_app.organizations.accounts.models import User
from tenant_app.organizations.tenants import platform_roles
from tenant_app.organizations.tenants.platform_roles import PlatformRole


def _user(email: str) -> User:
    if user := users.by_email(email):
        return user
    raise click.ClickException(f"No user has the address {email}.")


@click.command()
@click.argument("email")
@data_dir_option
def sign_in_link(email: str, data_dir: Path | None) -> None:
    """Print a one-time link that signs this user in."""
    with one_transaction(data_dir):
        users.refuse_suspended(user := _user(email))
        url = sign_in_links.url(sign_in_links.issue(user, user.language or "en"))
    click.echo(url)


@click.command()
@click.argument("email")
@click.option("--name", default="Command line", help="What the user's account page calls it.")
@data_dir_option
def token(email: str, name: str, data_dir: Path | None) -> None:
    """Print a new API token for this user."""
    with one_transaction(data_dir, routes=False):
        users.refuse_suspended(user := _user(email))
        secret = tokens.issue(user, name)
    click.echo(secret)


@click.command()
@click.argument("email")
@click.option("--lift", is_flag=True, help="Let the user back in.")
@data_dir_option
def suspend(email: str, lift: bool, data_dir: Path | None) -> None:
    """End this user's access to every organization at once."""
    with one_transaction(data_dir, routes=False):
        users.set_suspended(_user(email), not lift)
    click.echo(f"{email} {'can sign in again' if lift else 'is suspended'}.")


@click.command()
@click.argument("email")
@click.argument("role", type=click.Choice([*map(str, PlatformRole), "none"]))
@data_dir_option
def platform_role(email: str, role: str, data_dir: Path | None) -> None:
    """Give this address a role in the platform's console, or take it away."""
    with one_transaction(data_dir, routes=False):
        if role == "none":
            platform_roles.set_role(_user(email), None)
        else:
            platform_roles.set_role(users.find_or_invite(email), PlatformRole(role))
    click.echo(f"{email} now has {'no platform role' if role == 'none' else f'the platform role {role}'}.")
