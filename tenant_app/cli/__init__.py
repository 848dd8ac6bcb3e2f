"""The `sidework` command."""

import gc
import importlib

import click

# Each is imported only when it runs, so that `forms check` starts at once.
_COMMANDS = {
    "serve": "serve:serve",
    "web": "parts:web",
    "worker": "parts:worker",
    "scheduler": "parts:scheduler",
    "migrate": "parts:migrate",
    "sign-in-link": "users:sign_in_link",
    "token": "users:token",
    "suspend": "users:suspend",
    "platform-role": "users:platform_role",
    "forms": "forms:forms",
    "import": "importing:import_rows",
    "backup": "backups:backup",
    "restore": "backups:restore",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        gc.set_threshold(20_000)  # At the default of 700, a start spends a second on collecting nothing.
        module, _, name = _COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(importlib.import_module(f"{__name__}.{module}"), name)
        return command


@click.group("sidework", cls=_Commands)
@click.version_option(package_name="sidework")
def main() -> None:
    """Forms and checklists for restaurant groups."""
