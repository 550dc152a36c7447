"""Users' values on their way in: checks, names, numbers and matrices."""
