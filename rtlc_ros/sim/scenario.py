"""How a run starts, and what the lead does."""

from dataclasses import dataclass

from rtlc_ros.core.settings import Settings, setting
from rtlc_ros.sim.lead import Lead


@dataclass(frozen=True)
class Scenario:
    speed: float
    gap: float  # when the lead appears
    lead: Lead
    duration: float
    lead_appears_at: float = 0.0


_BASE = {"lead_decel": 0.0, "lead_brakes_at": 0.0, "lead_appears_at": 0.0, "duration": 30.0}
NAMED = {
    "paper": {**_BASE, "speed": 24.0, "gap": 90.0, "lead_speed": 13.89},
    "braking_lead": {
        **_BASE,
        **{"speed": 25.0, "gap": 80.0, "lead_speed": 25.0},
        **{"lead_decel": 6.0, "lead_brakes_at": 15.0},
    },
    "standing_obstacle": {**_BASE, "speed": 20.0, "gap": 150.0, "lead_speed": 0.0},
    "cut_in": {**_BASE, "speed": 25.0, "gap": 20.0, "lead_speed": 20.0, "lead_appears_at": 3.0},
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

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, default in NAMED[self.scenario].items():
            self._derive(name, default)

    def build(self) -> Scenario:
        lead = Lead.braking(self.lead_speed, self.lead_decel, self.lead_brakes_at)
        return Scenario(self.speed, self.gap, lead, self.duration, self.lead_appears_at)
