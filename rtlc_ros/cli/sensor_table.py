"""What a replay or the doctor learned of each sensor, for people."""

from math import degrees, isnan
from typing import Any

from rtlc_ros.cli.output import print_table

SENT = {"inf": "+inf", "zero": "0", "nan": "NaN", "max": "the maximum"}


def print_sensors(sensors: list[dict[str, Any]], with_notes: bool = True) -> None:
    for sensor in sensors:
        shares = [f"{SENT[word]} in {share:.1%}" for word, share in sensor["no_return"].items()]
        rows = [
            ("Frame", sensor["frame"] or "none"),
            ("Mounting", _mounting(sensor)),
            ("Rate", _figure(sensor["rate"], "{:.1f} Hz")),
            ("Latency", _figure(sensor["latency"], "{:.3f} s")),
            ("Beams" if sensor["type"].endswith("Scan") else "Points", sensor["beams"]),
        ]
        if not isnan(sensor["range_max"]):
            rows += [
                ("Range", f"{sensor['range_min']:.3g} to {sensor['range_max']:.3g} m"),
                ("No return", ", ".join(shares) or "never"),
            ]
        rows += [("Note", note) for note in sensor["notes"] if with_notes]
        print_table([sensor["name"], f"'{sensor['topic']}', {sensor['type']}"], rows)


def _mounting(sensor: dict[str, Any]) -> str:
    if not sensor["mounting"]:
        return "unknown"
    x, y, z, *angles = sensor["mounting"]
    roll, pitch, yaw = (round(degrees(angle)) for angle in angles)
    return (
        f"x {x:.3f}, y {y:.3f}, z {z:.3f} m; roll {roll}°, pitch {pitch}°, yaw {yaw}° "
        f"({sensor['mounting_source']})"
    )


def _figure(value: float, form: str) -> str:
    return "unknown" if isnan(value) else form.format(value)
