"""Lists of submissions: filtering, searching, sorting, and saved views."""
