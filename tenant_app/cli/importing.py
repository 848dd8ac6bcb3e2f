import click


@click.command("import")
def import_rows() -> None:
    """Read rows from a spreadsheet."""
