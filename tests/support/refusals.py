import re
from contextlib import contextmanager

import pytest

from lifetest import LifetestError


@contextmanager
def refused(pattern, reason="INVALID_ARGUMENT"):
    with pytest.raises(LifetestError) as caught:
        yield caught
    assert caught.value.reason == reason, repr(caught.value)
    assert re.search(pattern, caught.value.message), caught.value.message
