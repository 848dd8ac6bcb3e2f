import csv
import io

import openpyxl

from tests.support.clients import data_of


def exported(world, person, place, form=None, **body):
    """Ask through the API, let a worker run, and fetch the file."""
    body = {"form_id": form and form.id, **body}
    begun = data_of(person.api.post(f"{place.api}/exports", json=body), 202)
    world.run_jobs()
    response = person.api.get(begun["url"])
    assert response.status_code == 200, response.text
    return response.data


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def sheet_rows(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]
