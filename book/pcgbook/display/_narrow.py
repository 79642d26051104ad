"""The site's figures, which are drawn narrow enough for a phone."""

import html

from matplotlib.figure import Figure
from PIL import Image

from pcglib.display._figures import WIDTH_INCHES, render
from pcglib.display._painter import Painter

# The site draws a figure as narrow as its words allow, so that they can be read on a phone.
SITE_WIDTHS, _SITE_DPI = (5.4, 6.5, WIDTH_INCHES), 120
_LEAST_PIXELS_AN_INCH = 76  # of a figure that must be wider, and so scrolls sideways


def render_narrow(
    drawing: Figure, source: str, width: float, painter: Painter
) -> Image.Image | None:
    """The figure at one of `SITE_WIDTHS`, or nothing if its words need a wider one."""
    drawing.set_figwidth(width)
    drawing.set_dpi(_SITE_DPI if width == SITE_WIDTHS[0] else 100)
    picture = render(drawing, source, painter)
    return None if width < SITE_WIDTHS[-1] and painter.is_crowded(drawing) else picture


def render_for_site(drawing: Figure, source: str) -> tuple[Image.Image, float]:
    """The figure at the narrowest width that suits it, and that width."""
    tries = ((render_narrow(drawing, source, width, Painter()), width) for width in SITE_WIDTHS)
    return next((picture, width) for picture, width in tries if picture)


def image_html(address: str, caption: str, width: float) -> str:
    """A site's picture, drawn `width` inches wide, in a box that scrolls if the screen is small."""
    image = f'<img src="{address}" alt="{html.escape(caption)}"'
    if width == SITE_WIDTHS[0]:
        return f'<div class="pcg-picture">{image}></div>'
    least = f"min-width:{width * _LEAST_PIXELS_AN_INCH:.0f}px"
    return f'<div class="pcg-picture pcg-wide" tabindex="0">{image} style="{least}"></div>'
