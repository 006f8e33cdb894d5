"""Many runs: their seeds, the workers that make them and the places that keep them."""
