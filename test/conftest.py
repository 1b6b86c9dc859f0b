import os
from pathlib import Path

from hypothesis import HealthCheck, settings

from rtlc_ros.nodes.transport import change_environment, stay_on_this_machine

ROOT = Path(__file__).resolve().parents[1]

# No test may reach a robot: stay on this machine, in a domain of this process's own.
change_environment(stay_on_this_machine(os.environ))
os.environ["ROS_DOMAIN_ID"] = str(20 + os.getpid() % 80)
# Child processes run the checkout's code, as the tests do.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))

# A verdict must depend neither on luck, nor on earlier runs, nor on how busy the machine is.
UNHURRIED = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("explore", derandomize=False, max_examples=2000, **UNHURRIED)
settings.register_profile("repeat", derandomize=True, database=None, max_examples=150, **UNHURRIED)
settings.register_profile(
    "mutants", derandomize=True, max_examples=30, phases=["generate"], **UNHURRIED
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "repeat"))
