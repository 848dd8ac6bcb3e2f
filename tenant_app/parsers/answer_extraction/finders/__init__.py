"""Find dates, times and people's names in a message. `rules` then decides which question each answers."""
