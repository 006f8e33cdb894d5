"""The parts that algorithms share. The tricks for speed live here, so that each algorithm reads like its paper."""
