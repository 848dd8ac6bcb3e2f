"""Defines the commands `sidework backup` and `sidework restore`, and words their warnings and errors."""

import secrets
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import click
import obstore.exceptions
import psycopg
import sqlalchemy as sa

from tenant_app.cli.backups import archive, backup_restorer, backup_writer, secret_keys
from tenant_app.cli.backups.errors import BackupRefused
from tenant_app.cli.backups.secret_keys import SecretKey
from tenant_app.cli.startup import application, data_dir_option, existing_settings, read_settings
from tenant_app.core.db import migrator
from tenant_app.core.embedded.data_folder import DataFolder
from tenant_app.core.logs import first_line
from tenant_app.core.settings import Settings, settings

INCOMPLETE = 3
"""The exit status of a backup that was written, but lacks files that its rows name."""


@click.command()
@click.argument("file", metavar="FILE.tar", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
@click.option("--without-key", is_flag=True, help="Leave the secret key out, to keep it apart.")
@data_dir_option
def backup(file: Path, force: bool, without_key: bool, data_dir: Path | None) -> None:
    """Write the database, the files and the secret key to one tar, while Sidework runs or not."""
    with _explaining("No backup was written."):
        if not force:
            archive.refuse_existing(file)
        if not file.parent.is_dir():
            raise BackupRefused(f"There is no folder {file.parent}.")
        with _installation(existing_settings(data_dir)) as (_, key):
            with_key = key.is_in_folder and not without_key
            saved = backup_writer.save(file, key.value, with_key=with_key, replace=force)
    click.echo(f"Wrote {saved.rows:,} rows and {saved.files:,} files to {file}.")
    if not key.value:
        _warn("No secret key was found, so the backup has none. Is this the right --data-dir?")
    elif with_key:
        click.echo("It holds everyone's data and the secret key: keep it private.")
    else:
        click.echo("It does not hold the secret key: keep that too.")
    _warn_of("These are not Sidework's, and were left out", saved.left_out)
    _warn_of("The file store lacks these, so the backup does too", saved.missing)
    if saved.missing:
        raise SystemExit(INCOMPLETE)


@click.command()
@click.argument("file", metavar="FILE.tar", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_dir_option
def restore(file: Path, data_dir: Path | None) -> None:
    """Put a backup into an installation that holds nobody's data, and bring it up to date."""
    with ExitStack() as stack:
        with _explaining("Nothing was restored."):
            source = stack.enter_context(backup_restorer.opened(file))
        folder, key = stack.enter_context(_installation(read_settings(data_dir)))
        new_key = source.key if key.is_in_folder and source.key != key.value else None
        with _explaining("Nothing was restored."), ExitStack() as swap:
            running = folder.announced()
            if new_key and running and running["database_url"] != settings().database_url:
                raise BackupRefused(
                    f"Sidework is running on {folder.path} with another database and key: stop it."
                )
            # The key goes in before the commit, so that no crash can leave the rows without it.
            with backup_restorer.restoring(source) as restored:
                if new_key:
                    swap.enter_context(folder.changing_secret_key(new_key))
        click.echo(f"Restored {restored.rows:,} rows and {restored.files:,} files (data in {folder.path}).")
        if new_key and running:
            click.echo("`sidework serve` takes up the restored secret key. Restart any other part.")
        _check_key(source, new_key or key.value, folder)
        _warn_of("These files were not in the backup", restored.missing)
        migrator.upgrade()


def _check_key(source: backup_restorer.Backup, in_use: str | None, folder: DataFolder) -> None:
    """Warn if the installation's secret key is not the one that the backup was made under."""
    if source.heading.key_print == secret_keys.UNKNOWN:
        _warn(f"The backup does not say what its secret key was. Under another, {secret_keys.WITHOUT_IT}")
    elif source.heading.key_print != secret_keys.fingerprint(in_use):
        remedy = (
            f"The backup holds it as {archive.SECRET_KEY}: set SIDEWORK_SECRET_KEY to that, and restart."
            if source.key
            else f"Set it as SIDEWORK_SECRET_KEY or put it in {folder.path / 'secret_key'}, and restart."
        )
        _warn(
            f"This installation lacks the backup's secret key. {remedy}\nWithout it, {secret_keys.WITHOUT_IT}"
        )


@contextmanager
def _installation(config: Settings) -> Iterator[tuple[DataFolder, SecretKey]]:
    """Open the installation as it is, and yield its data folder and secret key.

    Nothing is migrated, and a folder with no secret key is not given one.
    """
    # With a throwaway key in the settings, starting the application writes none to the folder.
    stand_in = config.model_copy(update={"secret_key": secrets.token_urlsafe(48)})
    with (
        _interruptible(),
        application(stand_in, migrate=False, routes=False) as (app, servers),
        app.app_context(),
    ):
        path = settings().data_dir
        assert path
        folder = DataFolder(path)
        stored = folder.stored_secret_key()
        in_use = config.secret_key or servers.facts.get("secret_key") or stored
        yield (
            folder,
            SecretKey(
                str(in_use) if in_use else None, is_in_folder=not config.secret_key and in_use == stored
            ),
        )


@contextmanager
def _interruptible() -> Iterator[None]:
    """Make SIGTERM and SIGHUP act as Ctrl-C does, so that what is half done is undone."""
    with ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN:  # As nohup leaves it.
                stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield


@contextmanager
def _explaining(outcome: str) -> Iterator[None]:
    """Turn an expected failure in the block into a one-line error that ends with `outcome`."""
    try:
        yield
    except (BackupRefused, migrator.SchemaTooNew) as refusal:
        raise click.ClickException(f"{refusal} {outcome}") from None
    except sa.exc.DBAPIError as error:
        if "role" in first_line(error.orig).split() or isinstance(error, sa.exc.OperationalError):
            raise  # `application` says what to do about these.
        raise click.ClickException(f"The database refused: {first_line(error.orig)}. {outcome}") from None
    except psycopg.Error as error:
        raise click.ClickException(f"The database refused: {first_line(error)}. {outcome}") from None
    except obstore.exceptions.BaseError as error:
        raise click.ClickException(f"The file store failed: {first_line(error)}. {outcome}") from None
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        raise click.ClickException(f"{where}{error.strerror or first_line(error)}. {outcome}") from None


def _warn(text: str) -> None:
    click.echo(f"Warning: {text}", err=True)


def _warn_of(what: str, names: list[str]) -> None:
    """Print a warning that lists these names, if there are any."""
    if names:
        _warn("\n  ".join([f"{what} ({len(names):,}):", *names]))
