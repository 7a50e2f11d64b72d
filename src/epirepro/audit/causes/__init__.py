"""The smallest change under which the printed numbers follow."""
