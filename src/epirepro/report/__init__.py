"""Figures, diagrams and pages."""
