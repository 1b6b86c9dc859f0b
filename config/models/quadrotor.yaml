# A quadrotor in a vertical plane, in a hall. docs/models.md explains the format.
states: [x, z, tilt, vx, vz]

inputs:                        # as an autopilot takes them; its own loop holds the rate
  thrust: [5, 15]              # per unit of mass, m/s²
  tilt_rate: [-1.5, 1.5]       # rad/s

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
  # Level out, and drift back to the middle of the hall. The gains are low enough for the default
  # horizon of 0.1 s. The poles are 0.3, 0.9 and 1.5 /s sideways, and 0.5 and 1.5 /s upward.
  control:
    thrust: g / cos(tilt) - 2 * vz - 0.75 * (z - height)
    tilt_rate: -2.7 * tilt - (2.07 * vx + 0.405 * x) / g
  duration: 3
  # Each pair bounds the rate at which the pair before it can be approached.
  rest:
    right: 4.9 - x
    left: 4.9 + x
    rightward: 1.4 - (vx + 0.3 * x)
    leftward: 1.4 + (vx + 0.3 * x)
    banking_right: 0.85 - (g * tilt + 1.2 * vx + 0.27 * x)
    banking_left: 0.85 + (g * tilt + 1.2 * vx + 0.27 * x)
    high: 2.4 - (z - height)
    low: 2.4 + (z - height)
    climbing: 1.1 - (vz + 0.5 * (z - height))
    sinking: 1.1 + (vz + 0.5 * (z - height))
