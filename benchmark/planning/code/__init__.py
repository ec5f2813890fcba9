"""The code that decides a score: finding it, digesting it, and holding it still for a sweep."""
