"""Draws the README's animation, from the primer's side-by-side widget: ``python docs/animation.py``."""

import io
from pathlib import Path

from PIL import Image

import delib
from delib.display import landscapes

problem = delib.get_problem("classic/f9", 2)
runs = {
    name: landscapes.record(problem, delib.get_algorithm(name, pop_size=30), 40, 0) for name in ("de", "mde")
}
pictures = (
    landscapes.populations(problem, runs, g, f"Rastrigin's function, generation {g}") for g in range(41)
)
frames = [Image.open(io.BytesIO(picture.png())).convert("RGB") for picture in pictures]
palette = frames[10].quantize(128, Image.Quantize.FASTOCTREE)  # one for all, so that only changes are stored
first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
first.save(
    Path(__file__).parent / "images" / "primer.gif", save_all=True, append_images=rest, duration=220, loop=0
)
