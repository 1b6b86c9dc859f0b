# A small Ackermann car with a laser scanner. See docs/ackermann.md.
# Copy it, and make every bound true of your car. SI units.

/**/safety_filter:
  ros__parameters:
    command:
      type: ackermann_msgs/msg/AckermannDriveStamped
      input_topic: drive_nominal    # every source of commands, the joystick too, must come here
      output_topic: drive           # what the driver obeys; on F1TENTH that is ackermann_cmd
      speed_field: drive.speed
      accel_limit_field: drive.acceleration   # unsigned; 0 means as fast as possible
      jerk_limit_field: drive.jerk

    speed:
      topic: odom
      type: nav_msgs/msg/Odometry
      field: twist.twist.linear.x

    gap:                    # whatever the scanner sees counts as standing
      topic: scan
      type: sensor_msgs/msg/LaserScan
      corridor_width: 0.4   # the car's width, and a little more
      offset: 0.1           # from the scanner forward to the bumper
      sight: 10.0           # how far the scanner surely sees; never outdrive that
      timeout: 0.45         # a 7.5 Hz scanner that stamps its first ray needs 0.27 s
      no_return: inf        # what its driver sends where a beam hits nothing: inf, zero, nan or max
      latency: 0.0          # add the driver's delay if it stamps a scan when it publishes it

    sensing:
      memory: 0.4           # a return still counts this long after the scanner last saw it
      odometry_drift: 0.05

    period: 0.025
    horizon: 0.1
    min_gap: 0.3
    max_accel: 4.0
    max_decel: 4.0          # how fast the car always slows when the speed is set to 0
    actuator_delay: 0.05
    actuator_lag: 0.1       # the time constant of its speed controller
    actuator_varies: true   # a command may be lost, if the next comes within the horizon
    gap_error: 0.05
    speed_error: 0.05       # also how far the controller may overshoot
    cross_check: true       # noise raises no alarm
    smoothing: 0.3          # a limited speed rises again gently
    state_timeout: 0.2
    allow_reverse: true     # nothing guards the rear
