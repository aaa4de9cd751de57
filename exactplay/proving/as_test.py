"""A claim as a pytest test."""

from collections.abc import Callable, Iterable

from exactplay.claims.suite import ClaimRef
from exactplay.hunting.hunt import hunt


def as_test(
    claim: ClaimRef,
    *,
    examples: int = 600,
    seed: int = 0,
    proof: bool | int | str | Iterable[int] = False,
) -> Callable[[], None]:
    """A test that fails unless the claim holds in a hunt or, with `proof`, is proved.

    `proof` is True for any scope, or the `n` of `prove`, such as "all". Assign the test to a name
    that starts with `test_`.
    """

    def test() -> None:
        __tracebackhide__ = True
        if proof is False:
            result = hunt(claim, examples=examples, seed=seed)
        else:
            from exactplay.proving.prove import prove

            (result,) = prove(claim, n=None if proof is True else proof)
        if result.verdict != ("held" if proof is False else "proved"):
            raise AssertionError(f"\n{result}")
        print(result)

    return test
