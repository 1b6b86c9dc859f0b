# One decision of the filter for a user's model.

# The values are those of FilterStatus. Where that says "stop", the model's fallback goes out.
uint8 PASSED=0
uint8 LIMITED=1
uint8 INFEASIBLE=2
uint8 INVALID=3
uint8 STALE=4

# A bit of `warnings`. Ignore unknown bits.
uint32 OVERRUN=4

# The stamp is the time of the decision.
std_msgs/Header header

uint8 status

# For people; the wording may change. Empty when the nominal passed.
string reason

uint32 warnings

# The smallest constraint at the measured state. NaN without a usable state.
float64 margin

# In the order of the model's inputs. The nominal is NaN before the first one has come.
float64[] nominal
float64[] output

# s. +inf before the first message.
float64 nominal_age
float64 state_age

# s, spent on this decision
float64 solve_time

# The output was not sent: the filter only reports.
bool shadow

# The stop lasts until the reset service is called.
bool latched
