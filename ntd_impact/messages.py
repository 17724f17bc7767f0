"""Messages that keep their parts, so that a terminal, a page and a company's report each word them aptly."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Self

from ntd_impact.text import amount, rounded


class Dalys(NamedTuple):
    value: float

    def __str__(self) -> str:
        return amount(self.value)


class Option(NamedTuple):
    """Words that an option of the command carries out. A page has no options, so only a terminal names it."""

    words: str
    flag: str

    def __str__(self) -> str:
        return self.words


class Advice(NamedTuple):
    """A sentence for whoever runs the tool, at the end of a message that others read too."""

    sentence: str

    def __str__(self) -> str:
        return f" {self.sentence}"


Part = str | Dalys | Option | Advice

A_YEAR = Option("choose a year", "--year")
ANOTHER_YEAR = Option("choose another year", "--year")
THOSE_YEARS = Option("choose those years", "--from, --to")
CARRY_BURDEN = Option("carry the burden forward", "--carry-burden")
CARRY_FORWARD = Option("carry everything forward", "--carry-forward")
USE_DELIVERED = Option("use the delivered method", "--method delivered")


class Message(str):
    """As a string, it is what files hold. An f-string loses the parts: join with `Message` or `spaced`."""

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = tuple(p for part in parts for p in (part.parts if isinstance(part, cls) else [part]))
        return message


def spaced(sentences: Iterable[Part], by: str = " ") -> Message:
    return Message(*[part for sentence in sentences for part in (by, sentence)][1:])


def _reworded(message: str, reword: Callable[[Part], Part]) -> Message:
    return Message(*map(reword, Message(message).parts))


def with_options(message: str) -> str:
    return _reworded(message, lambda part: f"{part} ({part.flag})" if isinstance(part, Option) else part)


def fewer_digits(message: str) -> str:
    """With its DALYs rounded as the rest of a page's are."""
    return _reworded(message, lambda part: rounded(part.value) if isinstance(part, Dalys) else part)


def without_advice(message: str) -> str:
    return _reworded(message, lambda part: "" if isinstance(part, Advice) else part)
