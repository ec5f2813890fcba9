from abc import ABC, abstractmethod

import pytest

from lit_models.floors.naive import Mean
from tests.support import synthetic


def test_a_users_models_can_share_an_abstract_base():
    class Family(Mean, ABC):
        @abstractmethod
        def shift(self): ...

    class Member(Family):
        def shift(self):
            return 1

    info = synthetic().info
    assert Member(info).options == Mean(info).options
    with pytest.raises(TypeError, match="abstract"):
        Family(info)
