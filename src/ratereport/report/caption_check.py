"""The rule that no interval is shown undefined, checked on the finished page so that it binds any template."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from ratereport.domain.errors import UserError
from ratereport.report.document import Report, Table

_FRAMES = ("figure", "table")
_CAPTIONS = ("figcaption", "caption")
_UNSEEN = ("style", "script", "template", "title")
_VOID = ("img", "br", "hr", "meta", "link", "input", "col", "wbr", "source")


@dataclass
class _Frame:
    """A figure, a table outside any figure, or the page itself."""

    shown: set[str] = field(default_factory=set)
    caption: str = ""
    # For limits that a template printed without their tag: the kinds of interval that each could be.
    untagged: list[set[str]] = field(default_factory=list)


class _Reader(HTMLParser):
    def __init__(self, images: dict[str, list[str]], limits: dict[str, set[str]]) -> None:
        super().__init__()
        self.images, self.limits = images, limits
        self.page = _Frame()
        self.frames: list[_Frame] = []
        self._open: list[tuple[str, _Frame, bool]] = [("", self.page, False)]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        _, frame, unseen = self._open[-1]
        charted = self.images.get(attributes.get("src") or "", [])
        if tag == "figure" or (frame is self.page and (tag in _FRAMES or charted)):
            frame = _Frame()
            self.frames.append(frame)
        frame.shown.update((attributes.get("data-interval") or "").split(), charted)
        if tag not in _VOID:
            hidden = "hidden" in attributes or "display:none" in (attributes.get("style") or "").replace(" ", "")
            self._open.append((tag, frame, unseen or hidden or tag in _UNSEEN))

    def handle_endtag(self, tag: str) -> None:
        tags = [name for name, _, _ in self._open]
        if tag in tags:
            del self._open[len(tags) - 1 - tags[::-1].index(tag) :]

    def handle_data(self, data: str) -> None:
        _, frame, unseen = self._open[-1]
        if not unseen:
            self.page.caption += data
            if data.strip() in self.limits:
                frame.untagged.append(self.limits[data.strip()])
            if frame is not self.page and any(tag in _CAPTIONS for tag, _, _ in self._open):
                frame.caption += data


def check_captions(html: str, report: Report, images: dict[str, str]) -> None:
    """Each figure and table must define its intervals in its caption, and a sentence's must be on the page.

    `images` has each figure's address, by its name.
    """
    limits: dict[str, set[str]] = {}
    for table in (block for block in report.blocks if isinstance(block, Table)):
        for cell in (cell for row in table.rows for cell in row):
            if cell.interval:
                limits.setdefault(cell.text, set()).add(cell.interval.key)
    reader = _Reader(
        {images[figure.name]: [each.key for each in figure.intervals] for figure in report.figures}, limits
    )
    reader.feed(html)
    for frame in (*reader.frames, reader.page):
        caption = " ".join(frame.caption.split())
        defined = {
            each.key
            for each in report.intervals
            if all(" ".join(part.split()) in caption for part in (each.method, each.standard, each.meaning))
        }
        lacking = frame.shown - defined | {min(keys) for keys in frame.untagged if not keys & defined}
        if lacking:
            title = caption[:70] or "with no caption"
            where = "a sentence" if frame is reader.page else f"the figure or table “{title}”"
            raise UserError(
                f"templates: {where} shows a confidence interval ({min(lacking)}) without its definition.\n"
                "Put `{{ macros.definitions(block) }}` in its <figcaption> or <caption>."
            )
