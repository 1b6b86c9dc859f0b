# One decision of the footprint filter.

# The values are those of FilterStatus. A stop is the zero twist.
uint8 PASSED=0
uint8 LIMITED=1
uint8 INFEASIBLE=2
uint8 INVALID=3
uint8 STALE=4

# Bits of `warnings`: assumptions of the guarantee that were seen to fail. Ignore unknown bits.
uint32 WEAK_BRAKES=2
uint32 OVERRUN=4
uint32 SPEED_SIGN=8
uint32 SENSING=16

# The stamp is the time of the decision. The frame is the robot's.
std_msgs/Header header

uint8 status

# For people; the wording may change. Empty when the nominal passed.
string reason

uint32 warnings

# m. The least distance - min_gap if the robot stops now. NaN without a usable state.
float64 margin

# vx and vy in m/s, and the turn rate in rad/s. The nominal is NaN before the first one has come.
float64[3] nominal
float64[3] output

# m. x and y of the obstacle point that limits the twist. NaN if none does.
float64[2] point

# s. +inf before the first message. state_age is the older of the two that follow it.
float64 nominal_age
float64 state_age
float64 speed_age
float64 sensor_age

# s, spent on this decision
float64 solve_time

# The output was not sent: the filter only reports.
bool shadow

# The stop lasts until the reset service is called.
bool latched

# The twist was slowed because its stop would reach into space that no sensor sees.
bool unseen

# s for which obstacles are still ignored, at a capped speed. 0 without a bypass.
float64 bypass_left
