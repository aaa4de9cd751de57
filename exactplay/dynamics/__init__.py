"""FP, GD and their kin: tiebreaks, segments, steps, phases and regions."""
