"""A stream's rate and latency, against its time-out and the clock."""

from math import ceil, isnan
from typing import Any

from rtlc_ros.messages.inputs import Input
from rtlc_ros.tools.doctor.finding import Finding
from rtlc_ros.tools.traffic import Traffic

MAX_LATENCY = 1.0  # s; older stamps come from another clock, and no time-out should hide that
MAX_ADVISED = 2.0  # s; a longer silence is a fault of the sensor
HEADROOM = 1.25  # a few seconds do not show the longest delay


def check_clock(subject: str, traffic: Traffic, source: Input[Any]) -> Finding | None:
    advice = "Synchronise the clocks, and check use_sim_time"
    if -traffic.least_latency > source.stamp_tolerance + source.clock_step:
        ahead = f"up to {-traffic.least_latency:.3g} s in the future"
        return Finding("timing", f"{subject} is stamped {ahead}. {advice}")
    if traffic.latency > max(MAX_LATENCY, source.timeout):
        return Finding("timing", f"{subject} is {traffic.latency:.3g} s old on arrival. {advice}")
    return None


def check_timeout(subject: str, traffic: Traffic, timeout: float, setting: str) -> Finding | None:
    age = traffic.greatest_age
    if age * HEADROOM <= timeout:
        return None
    rate = "once" if isnan(traffic.rate) else f"at {traffic.rate:.1f} Hz"
    late = f", {traffic.latency:.2f} s after its stamp" if traffic.latency >= 0.005 else ""
    text = (
        f"{subject} comes {rate}{late}, and gets up to {age:.2f} s old. "
        f"That is {'beyond' if age > timeout else 'near'} its time-out of {timeout:g} s"
    )
    if (enough := ceil(age * HEADROOM * 10) / 10) > max(MAX_ADVISED, timeout):
        return Finding("timing", f"{text}. Look at its driver and the network", age > timeout)
    return Finding("timing", f"{text}. Set {setting}: {enough}", age > timeout, {setting: enough})
