"""Filling the PDF's pages. A chart that does not fit leaves a gap, which is shared out among the blocks above it.

The blocks are moved after the layout, since a second layout would take a quarter of the PDF's time. WeasyPrint has no
public way to reach them.
"""

from itertools import pairwise
from typing import Any

_SPACED = ("figure", "h2", "h3")
# As shares of the page's height: the gap that is too large, and what is left of it.
_TOO_EMPTY, _LEFT = 0.2, 0.13


def filled_pages(document: Any) -> Any:
    """A `weasyprint.Document` with the same blocks on each page."""
    for sheet, following in pairwise(document.pages):
        sections = _sections(sheet)
        # The first page of findings ends a part.
        if sections and _sections(following) and sections[-1].element.get("id") != "findings":
            _spread([block for section in sections for block in section.children], sheet)
    # A page notes where its links and bookmarks are when it is made.
    return document.copy(type(sheet)(sheet._page_box) for sheet in document.pages)


def _sections(sheet: Any) -> list[Any]:
    found, boxes = [], [sheet._page_box]
    while boxes:
        box = boxes.pop()
        if box.element_tag == "section":
            found.append(box)
        else:
            boxes += getattr(box, "children", [])[::-1]
    return found


def _spread(blocks: list[Any], sheet: Any) -> None:
    """Blocks that stand side by side move together."""
    page, tops = sheet._page_box, [block.border_box_y() for block in blocks]
    bottoms = [top + block.border_height() for top, block in zip(tops, blocks, strict=True)]
    gap = (page.content_box_y() + page.height - max(bottoms, default=0)) / sheet.height
    spaced = [
        top
        for at, (top, block) in enumerate(zip(tops, blocks, strict=True))
        if at and block.element_tag in _SPACED and top >= max(bottoms[:at])
    ]
    if gap > _TOO_EMPTY and spaced:
        extra = (gap - _LEFT) * sheet.height / len(spaced)
        for top, block in zip(tops, blocks, strict=True):
            block.translate(dy=extra * sum(top >= start for start in spaced))
