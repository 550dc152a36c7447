"""What the outside solvers have in common: a process each, and a session that guards it."""
