"""The baseline for submits: a Flask view that inserts one JSONB row."""

import threading

import psycopg
from flask import Flask, request
from psycopg.types.json import Jsonb


def create(url: str) -> Flask:
    app, own = Flask(__name__), threading.local()

    @app.post("/<path:_anywhere>")
    def submit(_anywhere: str) -> tuple[dict[str, int], int]:
        if not hasattr(own, "connection"):
            own.connection = psycopg.connect(url, autocommit=True)
        add = "INSERT INTO bare (answers) VALUES (%s) RETURNING id"
        return {"id": own.connection.execute(add, [Jsonb(request.json["values"])]).fetchone()[0]}, 201

    return app
