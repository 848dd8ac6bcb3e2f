from tenant_app.cli import main

main(prog_name="sidework")
