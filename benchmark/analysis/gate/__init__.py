"""The regression gate: results against a baseline, which is a file or a result folder."""
