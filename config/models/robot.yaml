# A differential-drive robot among round obstacles. docs/models.md explains the format.
states: [x, y, yaw]

inputs:
  v: [-0.3, 1.0]    # m/s
  w: [-2.0, 2.0]    # rad/s

parameters:
  # The guarded point lies this far ahead of the axle, so that turning moves it too, and the
  # filter steers round an obstacle instead of only stopping before it.
  nose: 0.2
  reach: 0.25 + nose   # a circle of this radius about that point holds the whole robot

dynamics:
  x: v * cos(yaw)
  y: v * sin(yaw)
  yaw: w

constraints:        # each stays >= 0
  barrel: (x + nose*cos(yaw) - 2.0)**2 + (y + nose*sin(yaw) - 0.1)**2 - (0.5 + reach)**2
  pillar: (x + nose*cos(yaw) - 4.5)**2 + (y + nose*sin(yaw) + 0.9)**2 - (0.6 + reach)**2
  bin: (x + nose*cos(yaw) - 7.0)**2 + (y + nose*sin(yaw) + 0.7)**2 - (0.4 + reach)**2

# A change of command costs as much as it changes that point's velocity.
weights: {v: 1, w: nose**2}

# It stops at once, and standing keeps every constraint. So it is at rest anywhere.
backup:
  control: {v: 0, w: 0}
  duration: 0
  rest: {}
