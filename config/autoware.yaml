# Autoware: between the vehicle command gate and the vehicle interface. See docs/autoware.md.
# Copy it, and make every bound true of your vehicle. SI units.

/**/safety_filter:
  ros__parameters:
    command:
      type: autoware_control_msgs/msg/Control
      input_topic: /control/command/control_cmd
      output_topic: /control/command/control_cmd_safe
      # Both the vehicle interface and raw_vehicle_cmd_converter must obey the output.
      kind: accel           # the field that your vehicle obeys: accel or speed
      accel_field: longitudinal.acceleration
      speed_field: longitudinal.velocity                # a limited command lowers both
      defined_field: longitudinal.is_defined_acceleration
      durability: transient_local                       # as Autoware's own gate

    speed:
      topic: /vehicle/status/velocity_status
      type: autoware_vehicle_msgs/msg/VelocityReport
      field: longitudinal_velocity

    gap:
      topic: /sensing/front_range
      type: sensor_msgs/msg/Range
      offset: 0.0           # from the sensor forward to the bumper
      sight: 150.0          # how far the sensor surely sees; never outdrive that

    # Without a lead speed, whatever is ahead counts as standing. If you have one, over the ground:
    # lead_speed: {topic: /perception/lead_speed, type: std_msgs/msg/Float32, field: data}

    period: 0.03
    horizon: 0.1
    min_gap: 2.0
    max_accel: 3.0
    max_decel: 6.0          # the hardest command sent; the brakes must deliver it, less accel_error
    max_planner_decel: 10.0 # Autoware's own emergency braking passes uncut
    lead_max_decel: 10.0
    actuator_delay: 0.15    # Autoware's simulator has 0.1, and DDS adds a little
    actuator_lag: 0.1
    accel_error: 0.5        # a 5 % slope
    gap_error: 0.5
    speed_error: 0.1
    lead_speed_error: 0.3
    state_timeout: 0.3
