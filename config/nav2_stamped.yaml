# Nav2's cmd_vel as TwistStamped, the default from Kilted on. See docs/nav2.md.
# Copy it, and make every bound true of your robot. SI units.

/**/safety_filter:
  ros__parameters:
    command:
      type: geometry_msgs/msg/TwistStamped
      speed_field: twist.linear.x
      turn_field: twist.angular.z     # a limited command keeps its arc
      lateral_field: twist.linear.y
      input_topic: cmd_vel
      output_topic: cmd_vel_safe    # point the base's driver here
      zero_when_lost: true          # without Nav2, stop turning too
      idle_after: 1.0               # then fall silent, so that a twist_mux can pass other inputs

    speed:
      topic: odom
      type: nav_msgs/msg/Odometry
      field: twist.twist.linear.x

    gap:                    # whatever the scanner sees counts as standing. TF gives its mounting
      topic: scan
      type: sensor_msgs/msg/LaserScan
      corridor_width: 0.5   # the robot's width, and a little more
      offset: 0.15          # from the scanner forward to the bumper
      sight: 3.5            # how far the scanner surely sees; never outdrive that
      timeout: 0.6          # a 5 Hz scanner that stamps its first ray needs 0.4 s
      no_return: inf        # what its driver sends where a beam hits nothing: inf, zero, nan or max
      drop_strays: true     # a speck of dust does not brake; a thin pole counts one scan later

    sensing:
      memory: 1.0           # a chair leg still counts this long after the scanner last saw it
      odometry_drift: 0.05

    period: 0.05
    horizon: 0.1
    min_gap: 0.2
    max_accel: 2.5
    max_decel: 1.0          # how fast the base always slows when the speed is set to 0
    lead_max_decel: 2.5
    actuator_delay: 0.1
    actuator_lag: 0.1       # the time constant of its speed controller
    actuator_varies: true   # a command may be lost, if the next comes within the horizon
    gap_error: 0.03
    speed_error: 0.02       # also how far the controller may overshoot
    cross_check: true       # noise raises no alarm
    smoothing: 0.3          # a limited speed rises again gently
    state_timeout: 0.5
    stop_decel: 1.0
    allow_reverse: true     # for Nav2's recoveries. Nothing guards the rear
