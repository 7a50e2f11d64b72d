"""Claims → verdicts → causes."""
