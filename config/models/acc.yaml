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

dynamics:
  speed: accel - (f0 + speed * (f1 + f2 * speed)) / M
  gap: lead_speed - speed
  lead_speed: 0

constraints:                   # each stays >= 0
  gap: gap - min_gap

# Alone, the gap acts too late for real brakes. So a command must leave room to brake fully.
backup:
  control: {accel: -0.7 * g}
  duration: 8                  # enough to shed a closing speed of 54 m/s; no more is allowed
  rest: {opening: lead_speed - speed}
