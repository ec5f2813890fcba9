"""`twoview`, our own model for every task. Start reading at `model.py`."""
