# A mast, 5 m tall, that a motor at its foot keeps upright. docs/models.md explains the format.
states: [angle, rate]          # rad from upright, rad/s

inputs:
  torque: [-2, 2]              # as an angular acceleration, rad/s²

parameters:
  gravity: 9.81 / 5            # g / length

disturbances:
  wind: [-0.1, 0.1]            # rad/s²

state_errors: {angle: 0.002, rate: 0.005}

dynamics:
  angle: rate
  rate: gravity * sin(angle) + torque + wind

constraints:                   # each stays >= 0
  right: 1 - angle
  left: 1 + angle

backup:
  # Cancel gravity, and damp. The gains are low enough for the default horizon of 0.1 s.
  control: {torque: -gravity * sin(angle) - 1.5 * angle - 2.5 * rate}
  duration: 1.5
  # A parallelogram about upright. The larger it is, the sooner a plan ends, so the filter is both
  # quicker and bolder. `rtlc verify` tells whether the backup keeps it.
  rest:
    falling_right: 0.98 - angle
    falling_left: 0.98 + angle
    swinging_right: 1.17 - (rate + 1.2 * angle)
    swinging_left: 1.17 + (rate + 1.2 * angle)
