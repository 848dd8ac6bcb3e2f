"""Form definitions from other formats: start at `detecting`. Pure Python: no Flask, no database."""
