"""Make the README's picture: the live pane after real runs.

Usage: python scripts/screenshot.py [FILE.png]
"""

import asyncio
import sys
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont
from rich.color import Color
from rich.style import Style
from rich.terminal_theme import MONOKAI

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from pilot import opened  # noqa: E402

COLUMNS, LINES = 124, 36
# In pixels.
CELL_WIDTH, CELL_HEIGHT = 12, 23
FONT_SIZE = 20
DOT_RADIUS = 2
FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
PLAIN_FONT = ImageFont.truetype(FONTS / "DejaVuSansMono.ttf", FONT_SIZE)
BOLD_FONT = ImageFont.truetype(FONTS / "DejaVuSansMono-Bold.ttf", FONT_SIZE)
FIRST_BRAILLE = 0x2800
# The column and the row of each bit of a braille character, which the font lacks.
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))


def render_screen(lines):
    """Draw lines of Rich segments as an image of a terminal."""
    image = Image.new("RGB", (COLUMNS * CELL_WIDTH, LINES * CELL_HEIGHT))
    draw = ImageDraw.Draw(image)
    for row, segments in enumerate(lines):
        cells = [(character, part.style or Style()) for part in segments for character in part.text]
        for column, (character, style) in enumerate(cells):
            draw_cell(draw, column * CELL_WIDTH, row * CELL_HEIGHT, character, style)
    return image


def draw_cell(draw, x, y, character, style):
    foreground = (style.color or Color.default()).get_truecolor(MONOKAI)
    background = (style.bgcolor or Color.default()).get_truecolor(MONOKAI, foreground=False)
    if style.reverse:
        foreground, background = background, foreground
    draw.rectangle((x, y, x + CELL_WIDTH, y + CELL_HEIGHT), tuple(background))
    dots = ord(character) - FIRST_BRAILLE
    if 0 <= dots < 256:
        draw_braille(draw, x, y, dots, foreground)
    else:
        draw.text((x, y), character, tuple(foreground), BOLD_FONT if style.bold else PLAIN_FONT)


def draw_braille(draw, x, y, dots, colour):
    """Draw a dot for each bit that is set in `dots`."""
    for bit, (column, row) in enumerate(BRAILLE_DOTS):
        if dots & (1 << bit):
            centre = (x + (column + 0.5) * CELL_WIDTH / 2, y + (row + 0.5) * CELL_HEIGHT / 4)
            draw.circle(centre, DOT_RADIUS, colour)


async def main(runs, target):
    names = ("theta-plus", "cover", "nodal-alpha", "best")
    async with opened(runs, "keller4", size=(COLUMNS, LINES), relaxations=names, jobs=1) as user:
        await user.sees("171 vertices")
        user.presses("enter", "enter")
        await user.sees("4 converged")
        user.presses("home", "down")
        await user.sees("keller4 cover")
        await asyncio.sleep(0.1)
        image = render_screen(user.strips)
    image.quantize(128).save(target, optimize=True)


if __name__ == "__main__":
    output = sys.argv[1] if len(sys.argv) > 1 else ROOT / "docs" / "live.png"
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(main(Path(folder), output))
