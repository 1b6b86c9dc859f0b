"""What must be true of a run of acc_sim, whether launch or a test started its processes."""

import re

DURATION = 12  # s; long enough to reach the paper's lead


def least_gap(plant_log):
    return float(re.search(r"least gap (\S+) m", plant_log)[1])


def check_gap_held(plant_log):
    assert "the gap held" in plant_log
    assert 10 <= least_gap(plant_log) < 10.5


def check_gap_violated(plant_log):
    assert "VIOLATED" in plant_log
    assert least_gap(plant_log) < 0
