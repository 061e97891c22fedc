"""Nogood filters by length and by use. Neither drops a nogood that was added by hand."""

import attrs

from izcore import NoGood, NoGoodSet, hookimpl


@attrs.define
class MaxLength:
    """Record only nogoods of at most `length` selections."""

    length: int = attrs.field(default=10, validator=attrs.validators.ge(0))

    @hookimpl
    def iz_nogood_prefilter(self, nogood: NoGood) -> bool:
        return nogood.by_hand or len(nogood) <= self.length


@attrs.define
class MostUsed:
    """Keep at most `count` recorded nogoods: when full, the half that pruned most often."""

    count: int = attrs.field(default=1000, validator=attrs.validators.ge(1))

    @hookimpl(trylast=True)  # make room only for what the other filters let in
    def iz_nogood_prefilter(self, nogoods: NoGoodSet, nogood: NoGood) -> None:
        if nogood.by_hand or len(nogoods) < self.count:
            return
        held = list(nogoods)
        recorded = [place for place, other in enumerate(held) if not other.by_hand]
        if len(recorded) >= self.count:
            recorded.sort(key=lambda place: (-held[place].uses, len(held[place]), -place))
            dropped = set(recorded[self.count // 2 :])
            places = iter(range(len(held)))
            nogoods.filter(lambda _: next(places) not in dropped)
