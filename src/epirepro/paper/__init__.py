"""Files → a validated Paper."""
