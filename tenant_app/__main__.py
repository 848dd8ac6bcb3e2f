"""Runs the `sidework` command as `python -m tenant_app`, which is how `serve` starts its processes."""

from tenant_app.cli import main

main(prog_name="sidework")
