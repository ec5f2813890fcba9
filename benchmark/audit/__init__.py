"""The contract that every model must keep, as checks that explain themselves."""
