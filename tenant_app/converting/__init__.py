"""Form definitions from other formats. Pure Python: no Flask, no database."""
