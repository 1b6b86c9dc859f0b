# A cart that must stay short of a wall. docs/models.md explains the format.
states: [x, v]
inputs: {u: [-1, 1]}
disturbances: {d: [-0.1, 0.1]}      # any signal within these bounds
state_errors: {x: 0.005, v: 0.005}
dynamics: {x: v, v: u + d}
constraints: {wall: 1 - x}          # each stays >= 0
backup:
  control: {u: -1}                  # expressions of the states, clipped to the input's limits
  duration: 3                       # by then the state must be at rest
  rest: {leaving: -v}               # each >= 0: with the constraints, a set that the backup never leaves
