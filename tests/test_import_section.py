"""Sections from DXF drawings."""

import json
import math

import ezdxf
import pytest
import shapely
from building import HAT, drawn_shapes, result_of
from hypothesis import given

from csmstudio import Project, Tee
from csmstudio.sections.geometry import geometry_of
from csmstudio.sections.skeleton import recovered_plates
from csmstudio.sections.templates import TEMPLATES

ANGLE = [(0, 0), (80, 0), (80, 6), (6, 6), (6, 100), (0, 100)]


def rounded_box(h, b, r):
    bulge, y, z = math.tan(math.pi / 8), b / 2, h / 2
    half = [(y, r - z, 0), (y, z - r, bulge), (y - r, z, 0), (r - y, z, bulge)]
    return [*half, *((-y, -z, bulge) for y, z, bulge in half)]


def rectangle(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


@pytest.fixture
def drawing():
    return ezdxf.new(units=4, setup=["linetypes"])


@pytest.fixture
def read(cli, tmp_path, drawing):
    def run(*options, form="asc"):
        drawing.saveas(tmp_path / "section.dxf", fmt=form)
        status, output, error = cli("read", "section", tmp_path / "section.dxf", *options)
        assert status in (0, 2), error
        return error if status else json.loads(output)

    return run


def checked(part):
    return result_of(Project(sections={"S": part["section"]}).sections["S"], loads=[{"N": 10}])


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_arcs_inside_polylines_count(drawing, read, form):
    for sizes in ((150, 100, 12), (138, 88, 6)):
        drawing.modelspace().add_lwpolyline(rounded_box(*sizes), format="xyb", close=True)
    (part,) = read(form=form)["parts"]
    assert part["A"] == pytest.approx(15000 - 138 * 88 - (4 - math.pi) * (144 - 36), rel=5e-4)
    assert part["section"] == {"shape": "rhs", "h": 150, "b": 100, "t": 6, "r_outer": 12, "r_inner": 6}


def test_loose_lines_in_any_order_with_axes_and_text(drawing, read):
    space = drawing.modelspace()
    for index in (3, 0, 5, 1, 4, 2, 2):
        space.add_line(ANGLE[index], (ANGLE[index - 1][0] + 0.001, ANGLE[index - 1][1]))
    space.add_line((-20, 30), (100, 30), dxfattribs={"linetype": "CENTER"})
    space.add_text("L 100 x 80")
    (part,) = read()["parts"]
    ends = sorted(
        tuple(round(each) for each in plate[end]) for plate in part["section"]["plates"] for end in ("from", "to")
    )
    assert ends == [(3, 3), (3, 3), (3, 100), (80, 3)] and part["A"] == pytest.approx(1044, rel=1e-3)
    assert checked(part).status == "pass"


def test_circles_splines_and_scaled_blocks(drawing, read):
    block = drawing.blocks.new("tube")
    block.add_circle((0, 0), 25)
    block.add_circle((0, 0), 23).to_spline()
    drawing.modelspace().add_blockref("tube", (500, 200), {"xscale": -2, "yscale": 2, "rotation": 30})
    (part,) = read()["parts"]
    assert part["section"] == {"shape": "chs", "d": pytest.approx(100, abs=0.03), "t": pytest.approx(4, abs=0.03)}
    assert part["A"] == pytest.approx(math.pi * 96 * 4, rel=2e-3)


def test_units_are_the_files_or_are_said_to_be_assumed(drawing, read):
    drawing.modelspace().add_lwpolyline(ANGLE, close=True)
    drawing.units = 1
    assert read()["parts"][0]["A"] == pytest.approx(1044 * 25.4**2)
    drawing.units = 0
    assert "mm is assumed" in read()["notes"][0]
    assert read("--units", "cm")["parts"][0]["A"] == pytest.approx(104400)


def test_several_outlines_are_kept_apart_and_touching_ones_joined(drawing, read):
    walls = [(0, 0, 100, 5), (0, 95, 100, 100), (0, 5, 5, 95), (95, 5, 100, 95), (200, 0, 230, 30)]
    for corners in walls:
        drawing.modelspace().add_lwpolyline(rectangle(*corners), close=True)
    found = read()
    assert [(part["A"], part["section"]["shape"]) for part in found["parts"]] == [
        (pytest.approx(1900), "rhs"),
        (pytest.approx(900), "outline"),
    ]
    assert "choose one" in found["notes"][2] and "σcr" in found["notes"][-1]
    assert checked(found["parts"][1]).status == "out_of_scope"


def test_an_outline_with_a_gap_is_not_read_as_its_hole(drawing, read):
    drawing.modelspace().add_lwpolyline([*rectangle(0, 0, 100, 100), (0, 2)])
    drawing.modelspace().add_lwpolyline(rectangle(5, 5, 95, 95), close=True)
    assert "do not close near (0, " in read()


def test_centre_lines_need_a_thickness(drawing, read):
    line = drawing.modelspace().add_lwpolyline([HAT.plates[0].start, *(plate.end for plate in HAT.plates)])
    assert "--thickness" in read()
    assert read("--thickness", "4")["parts"][0]["A"] == pytest.approx(350 * 4)
    line.dxf.const_width = 3
    assert read()["parts"][0]["A"] == pytest.approx(350 * 3)


def test_layers(drawing, read):
    drawing.layers.add("old").off()
    for layer, corners in (("old", rectangle(1, 1, 3, 3)), ("frame", rectangle(-50, -50, 300, 300)), ("steel", ANGLE)):
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    found = read("--layer", "Steel")
    assert found["parts"][0]["A"] == pytest.approx(1044) and "old" in found["notes"][1]


def test_a_block_on_a_frozen_layer_is_not_steel(drawing, read):
    drawing.layers.add("old").freeze()
    drawing.blocks.new("plate").add_lwpolyline(rectangle(0, -20, 80, 0), close=True, dxfattribs={"layer": "steel"})
    drawing.modelspace().add_blockref("plate", (0, 0), {"layer": "old"})
    drawing.modelspace().add_lwpolyline(ANGLE, close=True)
    assert [part["A"] for part in read()["parts"]] == [pytest.approx(1044)]


def test_outlines_back_to_back_are_not_one_thick_plate(drawing, read):
    for side in (1, -1):
        drawing.modelspace().add_lwpolyline([(side * y, z) for y, z in ANGLE], close=True)
    drawing.modelspace().add_lwpolyline(rectangle(0, 0, 80, 6), close=True)
    found = read()
    assert [part["A"] for part in found["parts"]] == pytest.approx([1044, 1044]) and "face to face" in found["notes"][1]


def test_a_closed_polyline_with_a_width_is_asked_about(drawing, read):
    drawing.modelspace().add_lwpolyline(ANGLE, close=True, dxfattribs={"const_width": 0.5})
    assert "--thickness" in read()
    assert read("--thickness", "0")["parts"][0]["A"] == pytest.approx(1044)


def test_bad_drawings_are_refused(drawing, read, cli, tmp_path):
    assert "no lines" in read()
    drawing.modelspace().add_lwpolyline([(0, 0), (100, 100), (0, 0)])
    assert "0 outlines" in read()
    drawing.modelspace().add_lwpolyline([(0, 0), (50, 50), (50, 0), (0, 60)], close=True)
    assert "crosses itself" in read()
    path = tmp_path / "section.dxf"
    path.write_bytes(path.read_bytes()[:9000])
    assert "end is missing" in cli("read", "section", path)[2]
    drawing.blocks.new("loop").add_blockref("loop", (0, 0))
    drawing.modelspace().add_blockref("loop", (0, 0))
    assert "nested too deeply" in read()


def same_mid_lines(found, shape, tolerance):
    lines = [shapely.MultiLineString([(plate.start, plate.end) for plate in each.plates]) for each in (found, shape)]
    return shapely.hausdorff_distance(*lines) < tolerance


@given(drawn_shapes())
def test_plates_are_recovered_from_their_own_outline(shape):
    found = recovered_plates(geometry_of(shape).drawn)
    assert same_mid_lines(found, shape, 0.05) and len(found.plates) == len(shape.plates)
    assert [plate.t for plate in found.plates] == pytest.approx([shape.plates[0].t] * len(found.plates), abs=0.006)


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda each: each.title)
def test_templates_are_recovered_with_their_bends(template):
    shape = template(**{"r_inner": 6} if "r_inner" in template.model_fields else {}).plates()
    found = recovered_plates(geometry_of(shape).drawn)
    assert same_mid_lines(found, shape, 0.4)
    assert result_of(found).values["sigma_cr_N"] == pytest.approx(result_of(shape).values["sigma_cr_N"], rel=0.01)


def test_plates_that_would_not_be_faithful_are_not_offered():
    assert recovered_plates(geometry_of(Tee(h=60, b=60, tw=3, tf=3, r=20)).drawn) is None
    assert recovered_plates(shapely.Point(0, 0).buffer(50).difference(shapely.box(-60, -60, 0, 60))) is None
