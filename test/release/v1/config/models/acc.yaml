# The paper's cruise control as a general model. docs/models.md explains the format.
states: [speed, gap, lead_speed]

inputs:
  accel: [-0.7 * g, 0.4 * g]   # the paper's u / M

parameters:
  g: 9.81
  M: 1650
  f0: 0.1
  f1: 5
  f2: 0.25
  min_gap: 10
  warning_time: 2.0

dynamics:
  speed: accel - (f0 + f1 * speed + f2 * speed**2) / M
  gap: lead_speed - speed
  lead_speed: 0

constraints:                   # each stays >= 0
  gap: gap - min_gap
  # Alone, the gap acts too late for real brakes. This leaves time to shed a closing speed of up to
  # warning_time * 0.7 g = 13.7 m/s, so that a solution always exists.
  closing: gap - min_gap - warning_time * (speed - lead_speed)

fallback: {accel: -0.7 * g}
