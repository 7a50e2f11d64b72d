"""SBML and SED-ML, in and out."""
