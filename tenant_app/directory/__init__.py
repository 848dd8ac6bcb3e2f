"""People, contacts, suppliers, products and time slots, and the rules for changing them."""
