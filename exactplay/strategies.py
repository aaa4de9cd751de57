"""Hypothesis strategies for testing your own code on small exact setups."""

from exactplay.hunting.strategies import games, rps_games, skew_games, starts, stepsizes, tiebreaks

__all__ = ["games", "rps_games", "skew_games", "starts", "stepsizes", "tiebreaks"]
