"""Ruled tables: their grid, their cells, and what a template says that the cells mean."""
