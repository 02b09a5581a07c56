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
        blocks = _blocks(sheet._page_box)
        # The first page of findings ends a part, and so does the last section.
        if blocks and blocks[-1][0] != "findings" and _blocks(following._page_box):
            _spread([block for _, block in blocks], sheet)
    # A page works out its transforms, and where its links and bookmarks are, when it is made.
    return document.copy(type(sheet)(sheet._page_box) for sheet in document.pages)


def _blocks(box: Any, part: str | None = None) -> list[tuple[str | None, Any]]:
    """The boxes that lie directly in a section, each with the id of the outermost."""
    found: list[tuple[str | None, Any]] = []
    is_section = box.element_tag == "section"
    part = part or (box.element.get("id") if is_section else None)
    for child in getattr(box, "children", []):
        found += [(part, child)] if is_section and child.element_tag != "section" else _blocks(child, part)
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
            if down := extra * sum(top >= start for start in spaced):
                block.style = block.style.copy()
                block.style["transform"] = [("matrix", (1, 0, 0, 1, 0, down))]
