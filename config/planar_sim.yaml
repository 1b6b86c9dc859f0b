# A robot in a room with posts, and a planner that ignores them. docs/parameters.md lists every key.

/**/planar_filter:
  ros__parameters:
    footprint: "[[0.21, 0.165], [-0.21, 0.165], [-0.21, -0.165], [0.21, -0.165]]"
    base: holonomic
    avoid: steer
    command:
      input_topic: cmd_nominal
      output_topic: cmd_safe
    sensing:                # relative, so that they follow the simulation's namespace
      tf_topic: tf
      tf_static_topic: tf_static
    period: 0.05
    horizon: 0.2
    min_gap: 0.05
    max_decel: 1.5
    max_turn_decel: 3.0
    actuator_delay: 0.1     # the plant's, and 50 ms for a command to cross DDS
    actuator_lag: 0.05
    gap_error: 0.01

/**/planar_plant:
  ros__parameters:
    duration: 15.0
    footprint: "[[0.21, 0.165], [-0.21, 0.165], [-0.21, -0.165], [0.21, -0.165]]"
    base: holonomic
    min_gap: 0.05
    max_decel: 1.5
    max_turn_decel: 3.0
    actuator_delay: 0.05
    actuator_lag: 0.05
    gap_error: 0.01
    command_timeout: 0.2    # the filter's horizon
    scan:
      mounting: [0.1, 0.0, 3.14159]   # it faces backward, which the filter learns from TF

/**/planar_planner:
  ros__parameters:
    speed: 1.0
