"""The environment of a stainless member, and the corrosion resistance class that it needs."""

from typing import Annotated, Literal, NamedTuple

from csmstudio.inputs import About, Input
from csmstudio.working.references import paper, std
from csmstudio.working.steps import SILENT, Case, Working
from csmstudio.working.terms import Term

CLASSES = ("I", "II", "III", "IV", "V")
LIMITS = "The procedure is for Europe, and not for swimming pools, immersion in water or process streams."
_FACTORS = std("Design Manual Tables 3.3, 3.4", "The corrosion resistance factors and the bands of the classes.")


class Answer(NamedTuple):
    words: str
    factor: int | None


ANSWERS: dict[str, dict[str, Answer]] = {
    "setting": {
        "exposed": Answer("Outdoors, or an open or unheated building", 0),
        "interior": Answer("Indoors: closed, and heated or air-conditioned", 1),
    },
    "sea": {
        "far": Answer("Over 10 km", 0),
        "within_10_km": Answer("Over 1 km, up to 10 km", -3),
        "within_1_km": Answer("Over 250 m, up to 1 km", -7),
        "mild_coast": Answer("250 m or less: Baltic or German North Sea coast", -10),
        "coast": Answer("250 m or less: any other European coast", -15),
    },
    "salted_road": {
        "far": Answer("Over 100 m", 0),
        "within_100_m": Answer("Over 10 m, up to 100 m", -3),
        "within_10_m": Answer("10 m or less", -7),
        "tunnel": Answer("In a road tunnel that salt is carried into", -10),
    },
    "sulphur_dioxide": {
        "low": Answer("Under 10 µg/m³", 0),
        "medium": Answer("10 to under 90 µg/m³", -5),
        "high": Answer("90 to under 250 µg/m³", -10),
        "extreme": Answer("250 µg/m³ or more", None),
    },
    "washing": {
        "rain": Answer("Fully washed by rain", 0),
        "cleaned": Answer("Cleaned to a specified regime", -2),
        "none": Answer("Neither washed nor cleaned", -7),
    },
}


class Exposure(Input):
    setting: Annotated[Literal["exposed", "interior"], About("Where is it?", "Setting")] = "exposed"
    sea: Annotated[
        Literal["far", "within_10_km", "within_1_km", "mild_coast", "coast"],
        About("How far is the sea?", "Distance to the sea"),
    ] = "far"
    salted_road: Annotated[
        Literal["far", "within_100_m", "within_10_m", "tunnel"],
        About("How far is a salted road?", "Distance to a road with de-icing salt"),
    ] = "far"
    sulphur_dioxide: Annotated[
        Literal["low", "medium", "high", "extreme"], About("How much SO_{2} is in the air?", "Mean sulphur dioxide")
    ] = "low"
    washing: Annotated[Literal["rain", "cleaned", "none"], About("Is it washed?", "Washing")] = "none"

    def answer(self, question: str) -> Answer:
        return ANSWERS[question][getattr(self, question)]

    @property
    def questions(self) -> list[str]:
        """Those that bear on the result: salt does not reach a controlled interior."""
        return [each for each in ANSWERS if self.setting == "exposed" or each not in ("sea", "salted_road")]

    def factors(self, w: Working) -> tuple[Term, Term, Term, Term] | None:
        """F1, F2, F3 and their sum, or None beyond the procedure's range."""
        if self.answer("sulphur_dioxide").factor is None:
            return None
        sea, road, sulphur, washing = (self.answer(each).factor or 0 for each in list(ANSWERS)[1:])
        F1 = w.let("F_{1}", 1 if self.setting == "interior" else min(sea, road), "Risk from chlorides", _FACTORS)
        F2 = w.let("F_{2}", sulphur, "Risk from sulphur dioxide", _FACTORS)
        F3 = w.choose("F_{3}", "Lack of washing", Case(F1 + F2 >= 0, 0, _FACTORS), Case(None, washing, _FACTORS))
        return F1, F2, F3, w.let("CRF", F1 + F2 + F3, "Corrosion resistance factor", paper("LN"))

    @property
    def class_needed(self) -> str | None:
        factors = self.factors(SILENT)
        if factors is None:
            return None
        CRF = float(factors[3])
        return "I" if CRF >= 1 else "II" if CRF > -7 else "III" if CRF > -15 else "IV" if CRF >= -20 else "V"

    def is_met_by(self, corrosion_class: str) -> bool:
        needed = self.class_needed
        return needed is not None and corrosion_class in CLASSES[CLASSES.index(needed) :]
