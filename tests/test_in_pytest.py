"""Verdicts in a user's own tests: `ok`, `require()`, `as_test`, and the warning on `assert`."""

import pytest

import exactplay as ep


@ep.claim(algo="fp")
def rises(s):
    return s.next.energy >= s.energy


@ep.claim(algo="fp")
def stays(s):
    return s.next.energy == s.energy


@ep.claim(algo="gd")
def elsewhere(s):
    return s.energy >= 0


@ep.claim(algo="fp")
def late(s):
    return s.t != 10**9


def test_a_refuted_result_is_still_true_but_warns():
    results = ep.check("rps:3", [rises, stays], T=20)
    for refuted in (results, results["stays"]):
        with pytest.warns(UserWarning, match=r"even if refuted .*require\(\)") as caught:
            assert refuted
        assert caught[0].filename == __file__
        assert not refuted.ok
        with pytest.raises(AssertionError, match=r"(?s)stays.*refuted.*left side"):
            refuted.require()


def test_an_undecided_result_warns():
    rate = ep.rate("rps:1,2,3", algo="mwu", max_segments=20)
    with pytest.warns(UserWarning, match="even if undecided"):
        assert rate
    assert not rate.ok


def test_a_claim_that_held_passes_quietly():
    results = ep.check("rps:3", [rises, elsewhere], T=20)
    assert results and results.ok and results["rises"].ok
    results.require()


def test_testing_nothing_does_not_pass():
    with pytest.raises(AssertionError, match="not-applicable"):
        ep.check("rps:3", [elsewhere], T=20).require()
    assert not ep.Results().ok


def test_as_test_can_demand_a_proof(capsys):
    ep.as_test(rises, proof=3)()
    assert "proved" in capsys.readouterr().out
    ep.as_test(late, examples=10)()
    for claim, proof in ((late, 3), (stays, True)):
        with pytest.raises(AssertionError, match=r"verdict +(refuted|undecided)"):
            ep.as_test(claim, proof=proof)()
