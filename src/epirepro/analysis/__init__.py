"""Simulation, equilibria, reproduction numbers, stability and sensitivity."""
