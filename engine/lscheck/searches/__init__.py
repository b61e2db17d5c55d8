"""Exhaustive search for stable sets, which proves the claims of a search and of some rows."""
