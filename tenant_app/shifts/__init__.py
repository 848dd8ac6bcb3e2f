"""Claims on time slots, and a manager's word on them."""
