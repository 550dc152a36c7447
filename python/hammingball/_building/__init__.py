"""Landscapes from arrays, QUBOs, graphs, generators and other landscapes."""
