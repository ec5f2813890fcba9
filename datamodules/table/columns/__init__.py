"""From sheets to columns in their roles. The rows stay in the order of the file."""
