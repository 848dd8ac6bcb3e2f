"""What follows a failing answer: a notice, and a corrective action."""
