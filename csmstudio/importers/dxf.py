"""The lines in a DXF drawing, in mm."""

import codecs
import io
import logging
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from csmstudio.errors import InputError
from csmstudio.importers.units import LENGTHS
from csmstudio.project.storage import read_bytes
from csmstudio.working.terms import Array

LARGEST_FILE = 50_000_000
_MOST_ENTITIES, _MOST_POINTS, _DEEPEST = 20_000, 200_000, 20
_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_SOLIDS = {"REGION", "3DSOLID", "BODY", "SURFACE", "MESH", "3DFACE", "SOLID", "MLINE", "ACAD_PROXY_ENTITY"}
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}


class Stroke(NamedTuple):
    points: Array
    layer: str
    width: float  # of a polyline that is drawn with one
    is_construction: bool  # a broken line, such as an axis

    @property
    def is_closed(self) -> bool:
        return bool(np.allclose(self.points[0], self.points[-1]))


class Drawing(NamedTuple):
    strokes: list[Stroke]
    unit: str | None  # as the file states it
    notes: tuple[str, ...]

    def scale(self, unit: str | None) -> float:
        return LENGTHS[unit or self.unit or "mm"]


def read_drawing(path: Path) -> Drawing:
    """Coordinates are still in the drawing's unit."""
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    content = read_bytes(path, LARGEST_FILE)
    if content.startswith(b"AC10"):
        raise InputError("this is a DWG file: save it as DXF")
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    try:
        if content.startswith(b"AutoCAD Binary DXF"):
            return _drawing(Document.load(binary_tags_loader(content)))
        content = content.removeprefix(codecs.BOM_UTF8)
        if not re.search(rb"EOF[\s\x1a\0]*$", content[-200:]):
            raise InputError("this is not a DXF file, or its end is missing")
        return _drawing(recover.read(io.BytesIO(content))[0])
    except InputError:
        raise
    except Exception:  # ezdxf raises many kinds on a damaged file
        raise InputError("the DXF file is damaged") from None


class _Style(NamedTuple):
    """What an entity inherits from the block reference that holds it."""

    layer: str = "0"
    line_type: str = ""
    is_hidden: bool = False


def _style(entity: Any, parent: _Style, layers: Mapping[str, Any]) -> _Style:
    name = parent.layer if entity.dxf.get("layer", "0") == "0" else entity.dxf.layer
    layer, own = layers.get(name.casefold()), entity.dxf.get("linetype", "BYLAYER").upper()
    line_type = {"BYBLOCK": parent.line_type, "BYLAYER": layer.dxf.linetype.upper() if layer is not None else ""}.get(
        own, own
    )
    is_off = layer is not None and (layer.is_frozen() or (layer.is_off() and entity.dxftype() != "INSERT"))
    return _Style(name, line_type, parent.is_hidden or is_off or bool(entity.dxf.get("invisible", 0)))


def _exploded(
    entities: Iterable[Any], layers: Mapping[str, Any], parent: _Style, depth: int = 0
) -> Iterator[tuple[Any, _Style]]:
    if depth > _DEEPEST:
        raise InputError("the drawing's blocks are nested too deeply")
    for entity in entities:
        if entity.dxftype() == "INSERT":
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield insert, (style := _style(entity, parent, layers))
                yield from _exploded(insert.virtual_entities(), layers, style, depth + 1)
        else:
            yield entity, _style(entity, parent, layers) if entity.dxftype() in _CURVES else parent


def _width(entity: Any) -> float:
    """NaN where it varies."""
    if entity.dxftype() != "LWPOLYLINE":
        return float(entity.dxf.default_start_width) if entity.dxftype() == "POLYLINE" else 0.0
    widths = {width for pair in list(entity.get_points("se"))[: None if entity.closed else -1] for width in pair}
    return float(entity.dxf.const_width or (widths.pop() if len(widths) == 1 else math.nan))


def _drawing(document: Any) -> Drawing:
    from ezdxf.path import make_path

    layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
    strokes, unread, hidden, points = [], set(), set(), 0
    for count, (entity, style) in enumerate(_exploded(document.modelspace(), layers, _Style())):
        if count > _MOST_ENTITIES or points > _MOST_POINTS:
            raise InputError(
                f"the drawing has more than {_MOST_ENTITIES:,} entities or {_MOST_POINTS:,} points: export just "
                "the section"
            )
        name, kind = style.layer, entity.dxftype()
        if kind in _SOLIDS or (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
            unread.add(kind)
        elif kind in _CURVES and style.is_hidden:
            hidden.add(name)
        elif kind in _CURVES and name.casefold() != "defpoints" and len(path := make_path(entity)):
            size = np.ptp([vertex.xyz for vertex in path.control_vertices()], axis=0).max()
            if 0 < size < math.inf:
                is_broken = bool(re.search("CENT|DASH|DOT|HIDDEN|PHANTOM|AXIS|ISO", style.line_type))
                xyz = np.array([vertex.xyz for vertex in path.flattening(2e-4 * size, 16)])
                strokes.append(Stroke(xyz, name, _width(entity), is_broken))
                points += len(xyz)
    notes = [
        f"These entities cannot be read; explode them if they belong to the section: {', '.join(sorted(unread))}."
    ] * bool(unread)
    notes += [f"Hidden lines were left out, on these layers: {', '.join(sorted(hidden)[:8])}."] * bool(hidden)
    if not strokes:
        raise InputError(" ".join(["the drawing has no lines, arcs or polylines in its model space.", *notes]))
    spans = np.ptp(np.vstack([stroke.points for stroke in strokes]), axis=0)
    if not np.isfinite(spans).all():
        raise InputError("the drawing has a coordinate that is not a number")
    if any(np.ptp(stroke.points[:, 2]) > 1e-4 * spans[:2].max() for stroke in strokes):
        raise InputError("the drawing does not lie flat in the x-y plane")
    code = document.header.get("$INSUNITS", 0)
    flat = [stroke._replace(points=stroke.points[:, :2]) for stroke in strokes]
    return Drawing(flat, _UNITS.get(code), tuple(notes))
