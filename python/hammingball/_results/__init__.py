"""What a search returns, and choosing from, measuring and exporting its front."""
