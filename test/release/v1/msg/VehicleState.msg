# The vehicle and the lead ahead of it, measured at one instant.

# The stamp is the time of the measurement. Zero means "when this message arrives".
std_msgs/Header header

# m/s, forward
float64 speed

# m, bumper to bumper. +inf is a clear road, -inf too close to measure, NaN invalid (REP 117).
float64 gap

# m/s, over the ground, not relative. Ignored when the road is clear.
float64 lead_speed
