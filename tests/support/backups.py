"""Installations to back up and to restore into, and what they hold."""

import hashlib
import io
import os
import tarfile
import uuid
from functools import cached_property
from types import SimpleNamespace

import psycopg
from click.testing import CliRunner

from tenant_app.cli import main
from tenant_app.core.embedded.data_folder import DataFolder
from tests.support import services
from tests.support.clients import text_of
from tests.support.world import Place, World

INTACT = "These are the answers that were signed."

SCHEMA = """
    SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid)) FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace
    UNION ALL SELECT concat(pg_get_triggerdef(oid), tgenabled) FROM pg_trigger WHERE NOT tgisinternal
    UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION ALL SELECT pg_policies::text FROM pg_policies
    UNION ALL SELECT concat(relname, relrowsecurity, relacl) FROM pg_class
    WHERE relnamespace = 'public'::regnamespace
    UNION ALL SELECT concat(pg_get_functiondef(oid), proacl) FROM pg_proc
    WHERE pronamespace = 'public'::regnamespace
    ORDER BY 1
"""


def database_name(url):
    return psycopg.conninfo.conninfo_to_dict(url)["dbname"]


def disconnect(*urls):
    """End every connection to these databases of the shared server."""
    with psycopg.connect(os.environ["TEST_POSTGRES"]) as admin:
        admin.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = ANY (%s)",
            [[database_name(url) for url in urls]],
        )


def new_database(server=None, owner=None, template="template1"):
    server, name = server or os.environ["TEST_POSTGRES"], f"test_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} OWNER {owner or 'sidework'} TEMPLATE {template}")
    return server.replace("/postgres?", f"/{name}?").replace("sidework@", f"{owner or 'sidework'}@")


class Install:
    """A data folder with an external database. Commands run in this process."""

    def __init__(self, path, queue, url=None, **settings):
        self.path, self.url = path, url or new_database()
        self.environment = {"DATABASE_URL": self.url, "REDIS_URL": queue, **settings}

    def run(self, *arguments, status=0, **settings):
        """Returns all that it printed."""
        arguments = [*map(str, arguments), "--data-dir", str(self.path)]
        result = CliRunner().invoke(main, arguments, env=self.environment | settings, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    def refuses(self, *arguments, **settings):
        """Returns the one line, having seen that nothing changed."""
        before = self.everything
        [line] = self.run(*arguments, status=1, **settings).splitlines()
        assert self.everything == before
        return line

    @cached_property
    def app(self):
        environment = {"SIDEWORK_SECRET_KEY": DataFolder.create(self.path).secret_key(), **self.environment}
        return services.build(environment, data_dir=self.path)

    def world(self, organization="Juniper"):
        [(email,), *_] = self.sql(
            "SELECT email FROM users JOIN memberships ON user_id = users.id "
            "JOIN tenants ON tenants.id = tenant_id WHERE tenants.name = %s AND role = 'owner' "
            "ORDER BY memberships.created_at",
            organization,
        )
        world = World.adopt(self.app, email)
        downtown = "SELECT id FROM workspaces WHERE tenant_id = %s AND slug = 'downtown'"
        for [place_id] in self.sql(downtown, world.tenant_id):
            world.downtown = Place(SimpleNamespace(id=place_id))
        return world

    def sql(self, statement, *parameters):
        with psycopg.connect(self.url, options="-c DateStyle=ISO -c TimeZone=UTC") as connection:
            cursor = connection.execute(statement, parameters or None)
            return cursor.fetchall() if cursor.rownumber is not None else None

    @property
    def rows(self):
        """By table. The places of the sequences count as one."""
        tables = self.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        parts = [f"SELECT '{name}', to_jsonb(one.*)::text FROM {name} AS one" for [name] in tables]
        parts.append("SELECT 'sequences', concat(sequencename, last_value) FROM pg_sequences")
        found = {}
        for name, row in sorted(self.sql(" UNION ALL ".join(parts))):
            found.setdefault(name, []).append(row)
        return found

    @property
    def files(self):
        folder = self.path / "files"
        return {str(one.relative_to(folder)): one.read_bytes() for one in folder.rglob("*") if one.is_file()}

    @property
    def everything(self):
        return self.rows, self.files, {one.name: one.read_text() for one in self.path.glob("secret_key*")}


def verdicts(world):
    """What Verify says of each of the organization's signed submissions."""
    signed = world.sql(
        "SELECT DISTINCT workspace_id, submissions.id FROM submissions "
        "JOIN signatures ON submission_id = submissions.id WHERE submissions.tenant_id = %s",
        world.tenant_id,
    )
    return [text_of(world.owner.pages.send(f"/w/{place}/submissions/{one}/verify")) for place, one in signed]


def members(tar):
    with tarfile.open(tar) as opened:
        return {one.name: opened.extractfile(one).read() for one in opened if one.isfile()}


def pack(tar, contents, *, sums=True):
    """With `sums`, as an operator would who had changed a backup on purpose."""
    if sums:
        contents = {name: one for name, one in contents.items() if name != "SHA256SUMS"}
        lines = (f"{hashlib.sha256(one).hexdigest()}  {name}\n" for name, one in contents.items())
        contents["SHA256SUMS"] = "".join(lines).encode()
    with tarfile.open(tar, "w") as opened:
        for name, content in contents.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            opened.addfile(entry, io.BytesIO(content))
    return tar
