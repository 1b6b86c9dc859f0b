"""How a run starts, and what the lead does."""

from dataclasses import dataclass, replace

from rtlc_ros.acc import AccConfig
from rtlc_ros.core.settings import ConfigError, Settings, setting
from rtlc_ros.formats.trace import SPEED_UNITS, read_trace
from rtlc_ros.sim.lead import Lead

SLUGGISH = AccConfig(max_decel=3.0, actuator_delay=1.0)


@dataclass(frozen=True)
class Scenario:
    speed: float
    gap: float  # when the lead appears
    lead: Lead
    duration: float
    lead_appears_at: float = 0.0
    notes: tuple[str, ...] = ()


_BASE = {"lead_decel": 0.0, "lead_brakes_at": 0.0, "lead_appears_at": 0.0, "duration": 30.0}
NAMED = {
    "paper": {**_BASE, "speed": 24.0, "gap": 90.0, "lead_speed": 13.89},
    "braking_lead": {
        **_BASE,
        **{"speed": 25.0, "gap": 80.0, "lead_speed": 25.0},
        **{"lead_decel": 6.0, "lead_brakes_at": 15.0},
    },
    "standing_obstacle": {**_BASE, "speed": 20.0, "gap": 150.0, "lead_speed": 0.0},
    "cut_in": {**_BASE, "speed": 25.0, "gap": 25.0, "lead_speed": 20.0, "lead_appears_at": 3.0},
    "indoor": {**_BASE, "speed": 0.5, "gap": 4.0, "lead_speed": 0.0, "duration": 15.0},
}


@dataclass(frozen=True, kw_only=True)
class ScenarioConfig(Settings):
    scenario: str = setting("paper", "Gives the defaults of the settings below", choices=(*NAMED,))
    duration: float = setting(None, "Length of the run. The node takes 0 for no end", "s")
    speed: float = setting(None, "The vehicle's speed at the start", "m/s", high=100)
    gap: float = setting(None, "The gap when the lead appears", "m")
    lead_speed: float = setting(None, "The lead's speed until it brakes", "m/s", high=100)
    lead_decel: float = setting(None, "The lead's braking; 0 for none", "m/s²", high=100)
    lead_brakes_at: float = setting(None, "When the lead starts to brake", "s")
    lead_appears_at: float = setting(None, "Until then the road is clear", "s")
    lead_trace: str = setting("", "A recorded lead. It gives the defaults in place of a scenario")
    speed_column: str = setting("", "The trace's speed column, by name or by number from 1")
    speed_unit: str = setting("", "Its unit, if no header says", choices=("", *SPEED_UNITS))
    time_column: str = setting("", "The trace's time column")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lead_trace:
            return
        if self.speed_column or self.speed_unit or self.time_column:
            raise ConfigError("a column or a unit is given, but no lead trace")
        for name, default in NAMED[self.scenario].items():
            self._derive(name, default)

    def build(self, vehicle: AccConfig = SLUGGISH) -> Scenario:
        """Behind a trace, the run starts with room for `vehicle` to stop."""
        if not self.lead_trace:
            lead = Lead.braking(self.lead_speed, self.lead_decel, self.lead_brakes_at)
            return Scenario(self.speed, self.gap, lead, self.duration, self.lead_appears_at)
        trace = read_trace(self.lead_trace, self.speed_column, self.speed_unit, self.time_column)
        lead = Lead(trace.times, trace.speeds)
        speed = trace.speeds[0] if self.speed is None else self.speed
        response = vehicle.response_time
        fastest = speed + vehicle.speed_error + (vehicle.max_accel + vehicle.accel_error) * response
        stop = fastest * (response + fastest / (2 * vehicle.assured_decel))
        gap = vehicle.min_gap + 2 * vehicle.gap_error + stop
        scenario = Scenario(speed, gap, lead, trace.times[-1], notes=tuple(trace.notes))
        given = {name: getattr(self, name) for name in ("gap", "duration", "lead_appears_at")}
        return replace(scenario, **{k: value for k, value in given.items() if value is not None})
