"""Repeats printed working as a checking engineer would: from the printed text alone."""

import math
import re

import pytest

from csmstudio.working.printing import RELATIONS, Sign, plain, step_lines
from csmstudio.working.steps import Step

_UNIT = re.compile(r" (kNm|kN|MPa|mm|%|kN/m)(\^−?\d)?$")
_FUNCTIONS = {"min": min, "max": max, "abs": abs, "sqrt": math.sqrt, "ln": math.log, "exp": math.exp, "π": math.pi}


def keyed_in(text):
    """The value of a printed form, or None where it holds symbols."""
    text = _UNIT.sub("", text).replace("−", "-").replace("√", "sqrt")
    if re.search(r"[^\d\s.,+\-×/^()π]", re.sub("min|max|abs|sqrt|ln|exp", "", text)):
        return None
    text = re.sub(r"([\d.]+)×10\^(-?\d+)", r"\1e\2", text).replace("×", "*").replace("^", "**")
    return eval(text, {"__builtins__": {}}, _FUNCTIONS)


def _split(line, signs):
    parts, between = [[]], []
    for node in line:
        if isinstance(node, Sign) and node.text in signs:
            parts.append([])
            between.append(node.text)
        else:
            parts[-1].append(node)
    return parts, between


def repeat(result):
    """Asserts that each printed substitution gives its printed result, and returns how many there were."""
    count = 0
    for step in (item for chapter in result.chapters for item in chapter.items if isinstance(item, Step)):
        for line in step_lines(step):
            sides, relations = _split(line[1:] if plain(line).startswith("for ") else line, RELATIONS)
            answers = []
            for side in sides:
                *forms, answer = (keyed_in(plain(tuple(form))) for form in _split(side, ["="])[0])
                assert answer is not None, plain(line)
                for value in forms:
                    if value is not None:
                        assert value == pytest.approx(answer, rel=1.1e-3, abs=1e-9), plain(line)
                        count += 1
                answers.append(answer)
            for relation in relations:
                assert answers[0] <= answers[1] if relation in "<≤" else answers[0] >= answers[1], plain(line)
    return count


def last_value(result, symbol):
    steps = [item for chapter in result.chapters for item in chapter.items if isinstance(item, Step)]
    return next((float(step.expression) for step in reversed(steps) if step.symbol == symbol), None)
