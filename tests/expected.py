"""Assert what wilnet said by its code and its facts. The wording is free to change."""

import warnings
from contextlib import contextmanager

import pytest

from wilnet import WilnetError, WilnetWarning
from wilnet.notices import Notice


class Expected:
    """It equals a notice that has one of the codes and all these facts, or that holds such a one.

    `naming` is an option that the notice must name.
    """

    def __init__(self, *codes, naming=None, **facts):
        self.codes, self.naming, self.facts = codes, naming, facts

    def __eq__(self, notice):
        if not isinstance(notice, Notice):
            return isinstance(notice, list) and self in notice
        fits = notice.code in self.codes if self.codes else True
        fits &= all(notice.facts.get(name) == fact for name, fact in self.facts.items())
        fits &= self.naming is None or self.naming in notice.options
        return fits or self in [*notice.facts.values(), notice.further]

    def __repr__(self):
        return f"Expected({self.codes}, naming={self.naming!r}, {self.facts})"


def _expected(codes, facts):
    return codes[0] if codes and isinstance(codes[0], Expected) else Expected(*codes, **facts)


@contextmanager
def raises_notice(*codes, **facts):
    """Like `pytest.raises`, for a WilnetError whose notice is as `Expected`."""
    with pytest.raises(WilnetError) as caught:
        yield caught
    assert _expected(codes, facts) == caught.value.notice, repr(caught.value.notice)


@contextmanager
def warns_notice(*codes, **facts):
    """Like `pytest.warns`, for a WilnetWarning. Any other warning is raised again."""
    with pytest.warns(WilnetWarning) as caught:
        yield caught
    expected = _expected(codes, facts)
    others = [each.message for each in caught if expected != getattr(each.message, "notice", None)]
    assert len(others) < len(caught), [getattr(each, "notice", each) for each in others]
    for other in others:
        warnings.warn(other, stacklevel=3)
