# A robot of 0.42 by 0.33 m with a laser scanner, guarded in every direction. See docs/planar.md.
# Copy it, and make every bound true of your robot. SI units.

/**/planar_filter:
  ros__parameters:
    footprint: "[[0.21, 0.165], [-0.21, 0.165], [-0.21, -0.165], [0.21, -0.165]]"   # or robot_radius
    base: holonomic         # it covers a differential base too; say differential for avoid: steer
    avoid: slow             # slow keeps the path; steer slides along walls

    command:
      type: geometry_msgs/msg/Twist   # TwistStamped is Nav2's default from Kilted on
      input_topic: cmd_vel
      output_topic: cmd_vel_safe      # point the base's driver here
      idle_after: 1.0       # between goals, fall silent once the robot has stood this long

    speed:
      topic: odom

    scan:                   # TF gives its mounting
      topic: scan
      timeout: 0.6          # a 5 Hz scanner that stamps its first ray needs 0.4 s
      no_return: inf        # what its driver sends where a beam hits nothing: inf, zero, nan or max
      drop_strays: true     # a speck of dust does not brake; a thin pole counts one scan later

    sensing:
      memory: 1.0           # a chair leg still counts this long after the scanner last saw it
      odometry_drift: 0.02

    period: 0.05
    horizon: 0.1
    min_gap: 0.03
    max_decel: 1.0          # how fast the base always slows when the speed is set to 0
    max_turn_decel: 2.0     # the same for its turn rate
    actuator_delay: 0.1
    actuator_lag: 0.05      # the time constant of its speed controller
    gap_error: 0.01         # the scanner's worst error
    speed_error: 0.0        # measure these two: the odometry's error, and the controller's
    turn_error: 0.0
    unseen_speed: 0.3       # toward space that no sensor sees
