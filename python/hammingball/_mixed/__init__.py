"""Models with integer or continuous variables, or with logical constraints."""
