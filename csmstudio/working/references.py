"""Where a rule comes from. The three kinds stay apart, so that the signing engineer knows what to verify."""

from dataclasses import dataclass
from typing import Literal

PAPERS = {
    "AG": "Afshan & Gardner (2013), Thin-Walled Structures 68",
    "GYW": "Gardner, Yun & Walport (2023), Engineering Structures 275",
    "GY": "Gardner & Yun, Deformation based design of steel and composite structural elements",
    "WGN": "Walport, Gardner & Nethercot (2021), Thin-Walled Structures 159",
    "LN": "Lecture notes (2017) to the Design Manual for Structural Stainless Steel, 4th edition",
}


@dataclass(frozen=True)
class Reference:
    kind: Literal["paper", "std", "ours"]
    source: str
    detail: str  # a paper's equation, or the rule in words

    @property
    def label(self) -> str:
        return {"paper": f"{self.source} {self.detail}".strip(), "std": f"{self.source} (std)", "ours": "ours"}[
            self.kind
        ]


def paper(tag: Literal["AG", "GYW", "GY", "WGN", "LN"], place: str = "") -> Reference:
    return Reference("paper", tag, place)


def std(source: str, rule: str) -> Reference:
    """A rule from a standard or manual that has not been checked against its printed text."""
    return Reference("std", source, rule)


def ours(rule: str) -> Reference:
    """A rule of this program's own, where the sources are silent."""
    return Reference("ours", "", rule)
