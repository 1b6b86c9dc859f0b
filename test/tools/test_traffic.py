"""A quick share of traffic_campaign.py: the cruise filter among SUMO's drivers."""

from dataclasses import replace

import pytest

pytest.importorskip("libsumo", reason="needs libsumo, from the extra [traffic]")

import traffic_campaign as campaign
from support.sumo_platoon import Wave, follow


def test_no_crash_happens_that_braking_from_first_sight_avoids():
    counts = campaign.traffic(range(12))
    assert not any(counts[name] for name in (*campaign.FAULTS, "late alarms"))
    assert min(counts[name] for name in ("cut-ins", "cut-outs", "stalled cars")) >= 10


@pytest.mark.parametrize("without", ["filter", "others"])
def test_the_check_fails_without_a_part_of_the_filter(without):
    assert campaign.traffic(range(6), without)["avoidable crashes"]


def test_a_platoon_damps_a_wave_that_it_amplifies_without_smoothing():
    config, wave = campaign.shipped("highway"), Wave(8, 2, 30)
    swings, least_gap = follow(config, wave)
    assert swings[-1] <= swings[0] <= 1.0 and least_gap >= config.min_gap
    assert follow(replace(config, smoothing=0.0), wave)[0][-1] > 1.0
