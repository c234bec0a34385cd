"""What the explorer reads: a few rows at a time, quickly, whatever the database's size."""
