"""What a scanner sends where a beam hits nothing, against what is configured."""

from rtlc_ros.messages.types import LASER_SCAN
from rtlc_ros.sensing.sensor import Sensor
from rtlc_ros.tools.doctor.finding import Finding
from rtlc_ros.tools.survey import FrameFacts

HABIT = 0.02  # of the beams; fewer are faults of single beams
SENT = {"zero": "0", "nan": "NaN", "max": "its maximum range"}


def check_no_return(subject: str, sensor: Sensor, facts: FrameFacts) -> Finding | None:
    shares, configured = facts.no_return_shares, sensor.config.no_return
    setting = f"{sensor.name}.no_return"
    if sensor.type != LASER_SCAN or not shares:
        return None
    if "inf" in shares:
        if configured not in ("zero", "nan"):
            return None
        text = (
            f"{subject} sends +inf for no return, so {SENT[configured]} means a failed beam, "
            f"which must not count as free. Set {setting}: inf"
        )
        return Finding("no_return", text, configured in shares, {setting: "inf"})
    word, share = next(iter(shares.items()))
    if share < HABIT or word == configured:
        return None
    text = (
        f"{subject} sends {SENT[word]} in {share:.0%} of its beams, and never +inf. "
        f"If that is its word for no return, set {setting}: {word}"
    )
    # A return at the greatest range only makes the filter careful.
    return Finding("no_return", text, word != "max", {setting: word})
