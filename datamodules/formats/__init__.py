"""One parser a file. A parser knows a format and nothing of splits or tasks."""
