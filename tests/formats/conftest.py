import pytest

import lp2d_exact as lp


@pytest.fixture
def read(tmp_path):
    """Return a function that saves text, or bytes, under a suffix and reads it back."""

    def saved_and_read(suffix, content, **options):
        path = tmp_path / f"problem.{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return lp.read(path, **options)

    return saved_and_read
