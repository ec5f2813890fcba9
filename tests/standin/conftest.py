import pytest

from tests.standin import access


@pytest.fixture(scope="session")
def on_gpu():
    """`on_gpu(function, ...)` calls a function in a process with the stand-in."""
    if reason := access.why_unavailable():
        pytest.skip(reason)
    with access.worker() as worker:
        yield lambda function, *arguments: worker.submit(function, *arguments).result()
