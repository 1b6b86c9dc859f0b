# One decision of the safety filter.

# The nominal went out unchanged.
uint8 PASSED=0
# The admissible command nearest to the nominal went out.
uint8 LIMITED=1
# Nothing keeps the guarantee. Full braking went out.
uint8 INFEASIBLE=2
# An input is unusable. A safe stop went out.
uint8 INVALID=3
# An input is lost. A safe stop went out.
uint8 STALE=4

# Bits of `warnings`: assumptions of the guarantee that were seen to fail. Ignore unknown bits.
uint32 LEAD_BRAKES_HARDER=1
uint32 WEAK_BRAKES=2
uint32 OVERRUN=4

# The stamp is the time of the decision.
std_msgs/Header header

uint8 status

# For people; the wording may change. Empty when the nominal passed.
string reason

uint32 warnings

# m. The least gap - min_gap if full braking starts now. NaN without a usable state.
float64 margin

# m/s², or m/s when commands are speeds. The nominal is NaN before the first one has come.
float64 nominal
float64 output

# s. +inf before the first message. state_age is the oldest of the three that follow it.
float64 nominal_age
float64 state_age
float64 speed_age
float64 gap_age
float64 lead_speed_age

# s, spent on this decision
float64 solve_time

# The output was not sent: the filter only reports.
bool shadow

# The stop lasts until the reset service is called.
bool latched
