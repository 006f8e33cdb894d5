"""Measurements of speed, as ratios taken in one run. ``python -m benchmarks`` writes them into the docs."""
