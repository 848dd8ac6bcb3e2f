"""The change log as people read it. It knows every area's records, and so stands above them all."""
