"""What a stage tells the reader about the data and about what it did with them."""

from dataclasses import dataclass, field
from typing import Literal

Topic = Literal["files", "coverage", "caution", "method", "build"]


@dataclass(frozen=True)
class Note:
    """One remark. `build` notes go to the terminal only; the others also go into the report.

    A count of events belongs in `events`, never in the text, so that it passes through disclosure control.
    `mend` names a setting: it is for whoever runs the build, and stays out of the report's pages.
    `total_over` names the variable whose total the note puts in doubt, so that it is printed beside that total.
    """

    topic: Topic
    text: str
    events: float | None = None
    warning: bool = False
    mend: str = ""
    total_over: str = ""

    def sentence(self) -> str:
        count = "" if self.events is None else f" Events affected: {self.events:,.10g}."
        return self.text + count

    def advice(self) -> str:
        return f"{self.sentence()} {self.mend}".strip()


@dataclass
class Notes:
    """The notes of one stage, in order and without repeats."""

    items: list[Note] = field(default_factory=list)

    def tell(self, topic: Topic, text: str, events: float | None = None, mend: str = "") -> None:
        self.add(Note(topic, text, events, False, mend))

    def warn(self, topic: Topic, text: str, events: float | None = None, mend: str = "") -> None:
        self.add(Note(topic, text, events, True, mend))

    def add(self, note: Note) -> None:
        if note not in self.items:
            self.items.append(note)
