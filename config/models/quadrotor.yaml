# A quadrotor in a vertical plane, in a hall. docs/models.md explains the format.
# At the default period it flies tamely. With `period: 0.02` and `horizon: 0.05` it uses the hall.
states: [x, z, tilt, vx, vz]

inputs:                        # as an autopilot takes them; its own loop holds the rate
  thrust: [7, 13]              # per unit of mass, m/s²
  tilt_rate: [-0.8, 0.8]       # rad/s

parameters:
  g: 9.81
  height: 2.5                  # of the hall's middle

disturbances:                  # m/s²
  draught: [-0.1, 0.1]
  downwash: [-0.1, 0.1]

state_errors: {x: 0.01, z: 0.01, tilt: 0.002, vx: 0.01, vz: 0.01}

dynamics:
  x: vx
  z: vz
  tilt: tilt_rate
  vx: thrust * sin(tilt) + draught
  vz: thrust * cos(tilt) - g + downwash

constraints:                   # each stays >= 0
  right_wall: 5 - x
  left_wall: 5 + x
  floor: z
  ceiling: 2 * height - z
  right_tilt: 0.7 - tilt
  left_tilt: 0.7 + tilt

backup:
  # Level out, and drift back toward the middle of the hall. The gains are low enough for the
  # default horizon of 0.1 s: the poles are 0.25, 1.4 and 1.4 /s sideways, and 0.3 and 1.2 /s
  # upward. The extra 0.3 m/s² makes up for the lift that a tilt costs.
  control:
    thrust: g + 0.3 - 1.5 * vz - 0.36 * (z - height)
    tilt_rate: -3.05 * tilt - (2.66 * vx + 0.49 * x) / g
  duration: 1.5
  # Each pair bounds the rate at which the pair before it can be approached. Five states take
  # `rtlc verify` a minute or two, so give it `--budget 300`.
  rest:
    right: 4.9 - x
    left: 4.9 + x
    rightward: 1.17 - (vx + 0.25 * x)
    leftward: 1.17 + (vx + 0.25 * x)
    banking_right: 1.2 - (g * tilt + 1.65 * vx + 0.35 * x)
    banking_left: 1.2 + (g * tilt + 1.65 * vx + 0.35 * x)
    high: 2.4 - (z - height)
    low: 2.4 + (z - height)
    climbing: 0.69 - (vz + 0.3 * (z - height))
    sinking: 0.69 + (vz + 0.3 * (z - height))
