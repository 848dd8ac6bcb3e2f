"""Parse numbers, compare units and convert temperatures between °F and °C. Start at `numbers`."""
