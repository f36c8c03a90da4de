"""The ISOXML folder, as the `isoxml` package reads it."""

import dataclasses
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from isoxml.models.base import v4
from isoxml.util.isoxml_io import isoxml_from_path
from runs import Array, Trace, compare, in_metres, length_m, segments


def check(folder: Path, trace: Trace, *, fields: int) -> tuple[float, Any]:
    """Gives the widest gap to the trace, and the task data."""
    with warnings.catch_warnings():
        # The package only warns of a value that the standard does not allow.
        warnings.simplefilter("error")
        data, _ = isoxml_from_path(folder)
    ids = check_facets(data)
    assert len(ids) == len(set(ids)) and len(data.partfields) == fields
    cuts_m = []
    for field, task in zip(data.partfields, data.tasks, strict=True):
        assert (task.partfield_id_ref, task.status) == (field.id, v4.TaskStatus.Planned)
        assert {task.customer_id_ref, task.farm_id_ref, field.customer_id_ref, field.farm_id_ref} <= set(ids)
        allocated = [allocation.guidance_group_id_ref for allocation in task.guidance_allocations]
        assert allocated == [group.id for group in field.guidance_groups]
        kinds = [polygon.type for polygon in field.polygons]
        assert kinds == [v4.PolygonType.PartfieldBoundary] + [v4.PolygonType.Obstacle] * (len(kinds) - 1)
        boundary, *obstacles = [shapely.Polygon(points_m(polygon.line_strings[0])) for polygon in field.polygons]
        assert abs(boundary.difference(shapely.union_all(obstacles)).area - field.area) < 1
        for group in field.guidance_groups:
            (pattern,) = group.guidance_patterns
            (line,) = pattern.line_strings
            assert pattern.type == (
                v4.GuidancePatternType.AB if len(line.points) == 2 else v4.GuidancePatternType.Curve
            )
            assert boundary.distance(shapely.LineString(points_m(line))) < line.width / 1000
            cuts_m.append(segments(points_m(line)))
            assert abs(length_m(cuts_m[-1]) - line.length / 1000) < 0.01
    return compare(np.concatenate(cuts_m), trace.moves(cutting=True, reversing=False)), data


def points_m(line: Any) -> Array:
    return in_metres([(point.north, point.east) for point in line.points])


def check_facets(element: Any) -> list[str]:
    """Applies the limits of the standard's schema, which the package lists but does not enforce. Gives all ids."""
    ids = [element.id] if getattr(element, "id", None) else []
    for field in dataclasses.fields(element):
        value, facets = getattr(element, field.name), field.metadata
        if isinstance(value, list):
            assert facets.get("min_occurs", 0) <= len(value) <= facets.get("max_occurs", len(value)), field.name
            ids += [each for child in value for each in check_facets(child)]
        elif value is None:
            assert not facets.get("required"), field.name
        elif isinstance(value, str):
            assert len(value) <= facets.get("max_length", len(value)), value
            assert re.fullmatch(facets.get("pattern", ".*"), value), value
    return ids
