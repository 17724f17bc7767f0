"""Make ntd_impact/resources/map.json from Natural Earth's countries in the npm package world-atlas.

npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz && python tools/make_map.py package
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pycountry

from ntd_impact.sources.countries import COUNTRIES, by_name

SCALE, WEST = 365, -170  # the map is cut in the Bering Strait, so that Samoa and Tonga stay beside Fiji
SMALL = 130  # square units: below this a country gets a dot as well
# Longitude and latitude of the places that the atlas draws as part of another.
POINTS = {
    "BES": (-68.3, 12.2),
    "CHI": (-2.3, 49.3),
    "GLP": (-61.6, 16.2),
    "GUF": (-53.1, 4.0),
    "MTQ": (-61.0, 14.6),
    "MYT": (45.2, -12.8),
    "REU": (55.5, -21.1),
    "TKL": (-171.9, -9.2),
}


def project(degrees: np.ndarray) -> np.ndarray:
    """Equal Earth (Šavrič, Patterson and Jenny, 2018), with y pointing down."""
    longitude = np.unwrap(degrees[:, 0], period=360)
    longitude -= 360 * np.floor((longitude.mean() - WEST) / 360) + WEST + 180
    a1, a2, a3, a4 = 1.340264, -0.081106, 0.000893, 0.003796
    t = np.arcsin(np.sqrt(3) / 2 * np.sin(np.radians(degrees[:, 1])))
    x = (
        2
        * np.sqrt(3)
        * np.radians(longitude)
        * np.cos(t)
        / (3 * (a1 + 3 * a2 * t**2 + 7 * a3 * t**6 + 9 * a4 * t**8))
    )
    return SCALE * np.column_stack([x, -(a1 * t + a2 * t**3 + a3 * t**7 + a4 * t**9)])


def countries(path: Path) -> Iterator[tuple[str, list[np.ndarray]]]:
    """Each country's code and projected rings. Land that is no country of ours has no code."""
    topology = json.loads(path.read_text())
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    for shape in topology["objects"]["countries"]["geometries"]:
        name, iso = shape["properties"]["name"], pycountry.countries.get(numeric=shape.get("id", ""))
        code = (
            iso.alpha_3 if iso else by_name({"Somaliland": "Somalia", "N. Cyprus": "Cyprus"}.get(name, name))
        )
        polygons = [shape["arcs"]] if shape["type"] == "Polygon" else shape["arcs"]
        rings = [
            np.vstack([arcs[a] if a >= 0 else arcs[~a][::-1] for a in ring]) for p in polygons for ring in p
        ]
        if name != "Antarctica":
            yield code if code in COUNTRIES else "", [project(ring) for ring in rings]


def area(ring: np.ndarray) -> float:
    x, y = ring.T
    return abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2


def path_of(ring: np.ndarray) -> str:
    points = ring.round().astype(int)
    steps = " ".join(f"{x} {y}" for x, y in np.diff(points, axis=0) if x or y)
    return f"M{points[0, 0]} {points[0, 1]}l{steps}z".replace(" -", "-") if steps else ""


def main(atlas: Path) -> None:
    shapes: dict[str, str] = {}
    for code, rings in countries(atlas / "countries-110m.json"):
        shapes[code] = shapes.get(code, "") + "".join(map(path_of, rings))
    largest: dict[str, np.ndarray] = {}
    for code, rings in countries(atlas / "countries-10m.json"):
        largest[code] = max([*rings, largest.get(code, rings[0])], key=area)
    dots = {
        code: ring.mean(axis=0) for code, ring in largest.items() if area(ring) < SMALL or code not in shapes
    }
    dots |= {code: project(np.array([point]))[0] for code, point in POINTS.items() if code in COUNTRIES}
    if missing := COUNTRIES.keys() - shapes.keys() - dots.keys():
        sys.exit(f"No place for {sorted(missing)}: add them to POINTS.")
    result = {
        "credit": "Made with Natural Earth (public domain), from the world-atlas package.",
        "shapes": shapes,
        "dots": {code: [round(x), round(y)] for code, (x, y) in dots.items() if code},
    }
    target = Path(__file__).parents[1] / "ntd_impact/resources/map.json"
    target.write_text(json.dumps(result, indent=0, sort_keys=True) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
