"""The limits of a build: on the labels' size, and on the work that it spends to make them small."""

from byway.errors import BywayError, Code
from byway.methods.labels.options import DEFAULT_MAX_BYTES


class TooLargeError(BywayError):
    code = Code.TOO_LARGE.value


class Limit:
    """`spent` counts the bytes of the labels that are settled so far."""

    def __init__(self, max_bytes: int) -> None:
        self.max_bytes, self.spent = max_bytes, 0

    def fits(self, further: float) -> bool:
        return self.spent + further <= self.max_bytes

    def check(self, further: float, evidence: str) -> None:
        if not self.fits(further):
            raise self.refusal(further, evidence)

    def refusal(self, further: float, evidence: str) -> TooLargeError:
        return TooLargeError(
            f"Judging by {evidence}, the labels would take {round(self.spent + further):,} bytes, "
            f"and max_bytes is {self.max_bytes:,}. An early estimate is low. Raise max_bytes or hub_levels, "
            "lower faults, or use method='exact', which is far smaller."
        )

    def work(self, steps: float) -> float:
        """A budget in steps of a search, which unlike seconds give every machine the same labels.

        It keeps a refusal prompt. Whoever allows larger labels than the default allows more work too.
        """
        return steps * max(1, min(self.max_bytes, 2**60) / DEFAULT_MAX_BYTES)
