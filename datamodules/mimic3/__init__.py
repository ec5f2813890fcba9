"""The MIMIC-III critical care database, from its raw tables."""
