"""The calls into the engine's searches and proofs."""
