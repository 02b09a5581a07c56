"""The catalogue of sentences in templates/wording, and a sentence that can be said again in another language."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from ratereport.domain.bundled import TEMPLATES
from ratereport.domain.errors import UserError, nearest

if TYPE_CHECKING:
    import jinja2

_BASE = TEMPLATES / "wording" / "en-GB.yaml"
OVERRIDES = "wording.yaml"
_SPELLING = "spelling."
# Under this name a sentence has the way to write a list in its own language.
_LISTER = "_listed"


@cache
def _environment() -> "jinja2.Environment":
    import jinja2
    from jinja2.sandbox import SandboxedEnvironment

    @jinja2.pass_context
    def as_text(context: "jinja2.runtime.Context", value: object) -> object:
        return context[_LISTER](value) if isinstance(value, list) else value

    return SandboxedEnvironment(undefined=jinja2.StrictUndefined, finalize=as_text)


@cache
def _template(source: str) -> "jinja2.Template":
    return _environment().from_string(source)


@dataclass(frozen=True)
class Catalogue:
    """Each sentence is a Jinja template, under a key such as `trend.rose`. Values are put in as text, never as
    templates."""

    sentences: dict[str, str]

    def fill(self, source: str, place: str, values: dict[str, Any]) -> str:
        """`place` says where the sentence is, for an error."""
        if "{" not in source:
            return source
        import jinja2

        try:
            return _template(source).render(values, **{_LISTER: self.listed})
        except (jinja2.TemplateError, TypeError, ValueError, ArithmeticError) as error:
            names = ", ".join(sorted(values)) or "none"
            raise UserError(
                f"{place}: {error}.\nCorrect the sentence. The values that it can use are: {names}."
            ) from None

    def say(self, key: str, /, **values: Any) -> str:
        return self.fill(self.sentences[key], f"templates, the wording of `{key}`", values)

    def listed(self, items: Iterable[object], most: int = 12) -> str:
        words = [str(item) for item in items]
        if len(words) > most + 1:
            words = [*words[:most], self.say("list.more", count=len(words) - most)]
        if len(words) < 2:
            return "".join(words)
        return self.say("list.all", others=self.sentences["list.comma"].join(words[:-1]), last=words[-1])

    def repeat(self, recipe: str, name_of: Callable[[str], str] = lambda name: name.replace("_", " ")) -> str:
        """What `said` said, in this catalogue's words. `name_of` gives what a `variable` is called."""
        sentences = []
        for key, values in json.loads(recipe):
            values |= {"variable": name_of(values["variable"])} if "variable" in values else {}
            sentences.append(self.say(key, **values))
        return " ".join(sentences)


class Said(str):
    """A sentence in English, for the console. Its `recipe` lets the report say it in its own language."""

    recipe: str

    def then(self, other: "Said") -> "Said":
        return from_recipe(json.dumps([*json.loads(self.recipe), *json.loads(other.recipe)]))


def said(key: str, /, **values: object) -> Said:
    """The sentence under `remarks.KEY`. A list is given as a list, and anything else as text."""
    texts = {name: [*map(str, value)] if isinstance(value, list) else str(value) for name, value in values.items()}
    return from_recipe(json.dumps([[f"remarks.{key}", texts]]))


def from_recipe(recipe: str) -> Said:
    sentence = Said(base_catalogue().repeat(recipe))
    sentence.recipe = recipe
    return sentence


@cache
def base_catalogue() -> Catalogue:
    return Catalogue(_read(_BASE))


def open_catalogue(language: str, own: Path | None) -> tuple[Catalogue, list[str]]:
    """The catalogue for a language with a department's changes, and the keys that a new language lacks."""
    folders = [TEMPLATES / "wording", *([own / "wording"] if own else [])]
    known = {path.stem.casefold(): path for folder in folders for path in sorted(folder.glob("*.yaml"))}
    if language.casefold() not in known:
        raise UserError(
            f"`language`: there is no wording for `{language}`. "
            f"{nearest(language, (path.stem for path in known.values()))}"
            f"\nFor another language, put wording/{language}.yaml in the folder that `templates` names."
        )
    base, path = base_catalogue().sentences, known[language.casefold()]
    changes = {} if path == _BASE else _checked(path)
    lacking = [] if language.casefold().startswith("en") else [key for key in base if key not in changes]
    if own and (own / OVERRIDES).is_file():
        changes |= _checked(own / OVERRIDES)
    spelling = {key.removeprefix(_SPELLING): word for key, word in changes.items() if key.startswith(_SPELLING)}
    return Catalogue({key: _respelt(text, spelling) for key, text in base.items()} | changes), lacking


def _respelt(text: str, spelling: dict[str, str]) -> str:
    """The names of values, between braces, stay as they are."""
    parts = re.split(r"({[{%].*?[}%]})", text)
    for ours, theirs in spelling.items():
        for case in (str, str.capitalize):
            parts[::2] = [part.replace(case(ours), case(theirs)) for part in parts[::2]]
    return "".join(parts)


def _checked(path: Path) -> dict[str, str]:
    sentences, known = _read(path), base_catalogue().sentences
    for key in (key for key in sentences if key not in known and not key.startswith(_SPELLING)):
        raise UserError(f"{path.name}: no sentence has the key `{key}`. {nearest(key, known)}")
    return sentences


def _read(path: Path) -> dict[str, str]:
    def flat(tree: object, prefix: str) -> Iterator[tuple[str, str]]:
        if isinstance(tree, dict):
            for key, branch in tree.items():
                yield from flat(branch, f"{prefix}.{key}".lstrip("."))
        elif isinstance(tree, str) and prefix:
            yield prefix, tree
        elif tree:
            raise UserError(f'{path.name}: `{prefix or tree}` is not a sentence.\nWrite each as KEY: "The sentence."')

    try:
        return dict(flat(yaml.load(path.read_text("utf-8-sig"), getattr(yaml, "CBaseLoader", yaml.BaseLoader)), ""))
    except (yaml.YAMLError, UnicodeDecodeError) as error:
        problem = " ".join(str(error).split())
        raise UserError(f"{path.name}: {problem}.\nSave it as UTF-8, and put each sentence in quotes.") from None
