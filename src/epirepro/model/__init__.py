"""Expressions → symbolic model → numeric functions."""
