"""The shipped leaderboards' rows, to stand beside a user's own."""

from benchmark.store.collection import Collection


def with_reference(collection: Collection) -> Collection:
    """The collection, and the shipped rows for its data."""
    raise NotImplementedError
