"""A restaurant group with its people, and an outsider, made afresh for each test."""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, cached_property
from threading import Barrier

import sqlalchemy as sa
from flask import session
from flask_wtf.csrf import generate_csrf
from rq import SimpleWorker
from rq.serializers import JSONSerializer

from tenant_app.core import jobs
from tenant_app.core.authorization import Role
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, store
from tenant_app.core.pdf import pdf_renderer
from tenant_app.definition.fields import FIELD_TYPES
from tenant_app.organizations.accounts import sessions, sign_in_links, tokens, users
from tenant_app.organizations.tenants import platform_roles, roles, tenancy
from tenant_app.organizations.tenants.access import accessible_workspaces
from tenant_app.organizations.tenants.listeners import TENANT_NIGHT
from tenant_app.organizations.tenants.models import Membership
from tests.support.clients import Api, Pages, data_of
from tests.support.phones import Phone, submission_in
from tests.support.services import run_sql

NOTE = {"key": "note", "type": "text", "label": "Note"}


# A real worker does this too. Each PDF is made in a fork, which would load the engine and fonts again.
warm_up_once = cache(pdf_renderer.warm_up)


class InProcessWorker(SimpleWorker, jobs.QueueWorker):
    should_run_maintenance_tasks = False  # A real worker tidies RQ's registries once, and not for each job.

    def execute_job(self, job, queue):
        if queue.name in ("pdf", "exports"):
            warm_up_once()
        super().execute_job(job, queue)


def definition(*fields, **settings):
    return {"format": 1, "title": "Line check", "fields": list(fields or [NOTE]), **settings}


def field(key, type_name="text", **settings):
    return {"key": key, "type": type_name, "label": key.replace("_", " ").capitalize(), **settings}


def section(key, **settings):
    return field(key, "section", **settings)


def send(sent, person, key, **values):
    return sent.post(person, f"sections/{key}/submit", values=values)


def fresh(type_name):
    """A field as the builder would add it, ready to publish."""
    formula = {"formula": "1 + 1"} if type_name == "calculated" else {}
    return {"key": type_name, "type": type_name, **FIELD_TYPES[type_name].initial_settings(), **formula}


def new_address(name="new"):
    return f"{name}.{uuid.uuid4().hex[:8]}@example.com"


def at_once(*calls):
    """Run the calls in threads that start together, and return their results."""
    barrier = Barrier(len(calls))

    def run(call):
        barrier.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


class Person:
    def __init__(self, world, name, email=None):
        self.world = world
        self.name, self.email = name.title(), email or new_address(name)
        with world.transaction():
            self.id = users.find_or_invite(self.email, self.name).id

    @cached_property
    def token(self):
        with self.world.transaction():
            return tokens.issue(users.by_email(self.email), "Tests")

    @property
    def api(self):
        return Api(self.world.app, self.token)

    def made(self, url, /, **body):
        """Create something through the API, and return its id."""
        response = self.api.post(url, json=body)
        assert response.status_code in (200, 201, 202), response.text
        return response.json["data"]["id"]

    def link(self):
        with self.world.transaction():
            return sign_in_links.url(sign_in_links.issue(users.by_email(self.email), "en"))

    @cached_property
    def pages(self):
        """Signed in as a link would have done it, without the two requests that following one takes."""
        pages = Pages(app := self.world.app)
        with app.test_request_context(environ_base=pages.environ_base):
            with scope.across_tenants("nobody is signed in yet"):
                user = users.by_email(self.email)
            sessions.sign_in(user, "link")
            db.session.commit()
            csrf = generate_csrf()
            pages.take_session(app.session_interface.get_signing_serializer(app).dumps(dict(session)), csrf)
        return pages


class Place:
    def __init__(self, workspace):
        self.id = workspace.id
        self.url, self.api = f"/w/{self.id}", f"/api/v1/workspaces/{self.id}"


class Sent:
    """A submission, as it is reached from one workspace."""

    def __init__(self, place, submission_id):
        self.id = submission_id
        self.url, self.api = (f"{root}/submissions/{self.id}" for root in (place.url, place.api))

    def read(self, person):
        return data_of(person.api.get(self.api))

    def post(self, person, step, **body):
        return person.api.post(f"{self.api}/{step}", json=body)

    def review(self, person, review, **body):
        return data_of(self.post(person, "review", review=review, **body))

    def history(self, person):
        return data_of(person.api.get(f"{self.api}/history"))

    def sections(self, person):
        return {one["key"]: one["review"] or one["state"] for one in self.read(person)["sections"]}


class FormAt:
    """A form, as it is reached from one workspace."""

    def __init__(self, place, form_id, slug):
        self.place, self.id, self.slug = place, form_id, slug
        self.url, self.api = f"{place.url}/forms/{form_id}", f"{place.api}/forms/{form_id}"
        self.fill = f"{place.url}/fill/{slug}"

    def seen_from(self, place):
        return FormAt(place, self.id, self.slug)

    def post(self, person, values, **body):
        body = {"idempotency_key": uuid.uuid4().hex, "values": values, "submit": True, **body}
        return person.api.post(f"{self.api}/submissions", json=body)

    def create(self, person, values, **body):
        """Submit through the API, or with `submit=False` start a draft."""
        return data_of(self.post(person, values, **body), 201)

    def submit(self, person, values, **body):
        """Fill in the form on a phone, and read the result. Options that only the API has go through that."""
        if body:
            return self.create(person, values, **body)
        receipt = Phone(person, self, url=f"{self.fill}?copy").answer(values).submit()
        return data_of(person.api.get(f"{self.place.api}/submissions/{submission_in(receipt)}"))

    def send(self, person, values, **body):
        return Sent(self.place, self.submit(person, values, **body)["id"])

    def submissions(self, person, query=""):
        return data_of(person.api.get(f"{self.api}/submissions?{query}"))

    def share(self, person, **body):
        return data_of(person.api.post(f"{self.api}/link", json=body))["token"]

    def read(self, person):
        return data_of(person.api.get(self.api))

    def trash(self, person):
        return person.pages.send(f"{self.url}/versions/delete", {"typed_name": self.read(person)["title"]})

    def republish(self, person, document):
        data_of(person.api.put(f"{self.api}/draft", json={"definition": document}))
        return data_of(person.api.post(f"{self.api}/publish", json={}))["version"]


class World:
    """The manager, crew and viewer work downtown, and the neighbor runs the airport."""

    def __init__(self, app):
        self.app = app
        self.owner = Person(self, "owner")
        with self.transaction():
            head_office = tenancy.create_tenant(
                "Juniper", users.by_email(self.owner.email), "America/New_York"
            )
            self.tenant_id, self.head_office = head_office.tenant_id, Place(head_office)
            self.downtown = Place(tenancy.add_location("Downtown", "America/Los_Angeles"))
            self.airport = Place(tenancy.add_location("Airport", "America/Denver"))

    manager = cached_property(lambda self: self.member(Role.MANAGER))
    crew = cached_property(lambda self: self.member(Role.CREW))
    viewer = cached_property(lambda self: self.member(Role.VIEWER))
    neighbor = cached_property(lambda self: self.member(Role.OWNER, self.airport))
    other = cached_property(lambda self: World(self.app))

    @classmethod
    def adopt(cls, app, owner_email):
        """One whose rows are there already. Its first location is downtown."""
        world = cls.__new__(cls)
        world.app = app
        world.owner = Person(world, "owner", owner_email)
        with world.transaction():
            office, *others = accessible_workspaces(users.by_email(owner_email))
            world.tenant_id, world.head_office = office.tenant.id, Place(office.workspace)
            world.downtown = Place(others[0].workspace) if others else None
        return world

    @cached_property
    def library(self):
        with self.transaction(tenant_id=scope.SYSTEM_TENANT):
            return Place(tenancy.head_office())

    def staff(self, role):
        person = Person(self, role)
        with self.transaction():
            person.membership_id = platform_roles.set_role(
                users.by_email(person.email), platform_roles.PlatformRole(role)
            ).id
        return person

    def role(self, name, *permissions, without=()):
        """Define a custom role on its page, and return its id."""
        ticked = [*(one.name for one in permissions), *roles.field_rights() - set(without)]
        url = f"{self.head_office.url}/organization/roles/new"
        assert self.owner.pages.send(url, {"name": name, "may": ticked}).status_code == 302
        return self.id_of("custom_roles", name)

    def id_of(self, table, name):
        query = f"SELECT id FROM {table} WHERE tenant_id = %s AND name = %s ORDER BY created_at DESC"
        return self.sql(query, self.tenant_id, name)[0][0]

    def limit(self, **limits):
        """Put the tenant on a plan of its own."""
        key = uuid.uuid4().hex
        self.sql(
            "INSERT INTO plans (id, key, name, limits, currency, shows_mark, self_service, created_at) "
            "VALUES (gen_random_uuid(), %s, 'Tiny', %s, 'USD', false, false, now())",
            key,
            json.dumps(limits),
        )
        self.sql("UPDATE tenants SET plan = %s WHERE id = %s", key, self.tenant_id)

    def set_status(self, place, status, reason=""):
        url = f"{self.head_office.url}/organization/locations/{place.id}"
        return self.owner.pages.send(url, {"status": status, "reason": reason})

    def restore(self, table, row_id, place=None, by=None):
        return (by or self.owner).pages.send(f"{(place or self.downtown).url}/trash/{table}/{row_id}/restore")

    def member(self, role, place=None, person=None, custom=()):
        person = person or Person(self, role)
        with self.transaction(tenant_id=self.tenant_id):
            where = {"workspace_id": (place or self.downtown).id, "user_id": person.id}
            store(membership := Membership(**where, role=role, custom_role_ids=list(custom)))
        person.membership_id = membership.id
        return person

    def person(self, name, user=None):
        """Add someone to downtown's people, and return their id."""
        data = {"name": name, "user_id": user.id if user else ""}
        assert self.owner.pages.send(f"{self.downtown.url}/people/new", data).status_code == 302
        [(person_id,)] = self.sql(
            "SELECT id FROM people WHERE tenant_id = %s AND name = %s", self.tenant_id, name
        )
        return str(person_id)

    def let_time_pass(self, interval):
        """For what is set to happen later, and run it."""
        for table, column in (
            ("outbox", "available_at"),
            ("forms", "archive_at"),
            ("documents", "archive_at"),
            ("editors", "held_until"),
        ):
            self.sql(
                f"UPDATE {table} SET {column} = {column} - %s::interval WHERE tenant_id = %s",
                interval,
                self.tenant_id,
            )
        for table in ("form_versions", "document_versions"):
            earlier = f"UPDATE {table} SET published_at = published_at - %s::interval"
            self.sql(f"{earlier} WHERE status = 'scheduled' AND tenant_id = %s", interval, self.tenant_id)
        self.run_jobs()

    def let_a_night_pass(self):
        with self.transaction(tenant_id=self.tenant_id):
            TENANT_NIGHT.emit()
        self.run_jobs()

    def tables_holding(self, text):
        """The tenant's tables in which some row has this text, in any column and case."""
        tables = self.sql(
            "SELECT attrelid::regclass::text FROM pg_attribute JOIN pg_tables "
            "ON tablename = attrelid::regclass::text WHERE attname = 'tenant_id'"
        )
        search = "SELECT '{0}' FROM {0} AS one, wanted WHERE tenant_id = tenant AND one::text ILIKE pattern"
        everywhere = " UNION ".join(search.format(name) for [name] in tables)
        wanted = "WITH wanted (tenant, pattern) AS (VALUES (%s::uuid, %s::text))"
        return {name for [name] in self.sql(f"{wanted} {everywhere}", self.tenant_id, f"%{text}%")}

    @contextmanager
    def counting_queries(self):
        statements = []
        with self.app.app_context():
            engine = db.engine

        def note(connection, cursor, statement, *_):
            statements.append(statement)

        sa.event.listen(engine, "before_cursor_execute", note)
        yield statements
        sa.event.remove(engine, "before_cursor_execute", note)

    def files(self):
        return [
            one
            for one in (self.app.extensions["settings"].data_dir / "files" / str(self.tenant_id)).rglob("*")
            if one.is_file()
        ]

    def draft(self, *fields, place=None, **settings):
        place = place or self.downtown
        response = self.owner.api.post(
            f"{place.api}/forms", json={"definition": definition(*fields, **settings)}
        )
        created = data_of(response, 201)
        return FormAt(place, created["id"], created["slug"])

    def form(self, *fields, **settings):
        form = self.draft(*fields, **settings)
        data_of(self.owner.api.post(f"{form.api}/publish", json={}))
        return form

    @contextmanager
    def transaction(self, **in_scope):
        with self.app.app_context():
            scope.enter(**in_scope)
            yield db.session
            db.session.commit()

    def sql(self, statement, *parameters):
        """As the database's owner, whom no policy binds."""
        return run_sql(self.app.extensions["settings"].database_url, statement, parameters)

    def run_jobs(self):
        """Do what the scheduler and a worker would, until nothing is due."""
        with self.app.app_context():
            while jobs.relay():
                queues = [jobs.queue(name) for name in jobs.QUEUES]
                worker = InProcessWorker(queues, connection=jobs.redis(), serializer=JSONSerializer)
                worker.work(burst=True, logging_level="WARNING")
