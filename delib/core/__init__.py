"""The engine: compilation, random numbers, problems, the evaluation counter and the run loop."""
