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
      turn_field: heading_rate

    objects:                # see docs/objects.md
      topic: /perception/object_recognition/tracking/objects
      type: autoware_perception_msgs/msg/TrackedObjects
      timeout: 0.5          # perception's latency, and two of its periods
      path_topic: /planning/trajectory
      path_type: autoware_planning_msgs/msg/Trajectory
      offset: 3.79          # wheel_base + front_overhang, here of Autoware's sample vehicle
      corridor_width: 2.3   # its width of 1.9 m, and 0.2 m to each side
      sight: 100.0          # how far perception surely finds a standing car; never outdrive that

    manual:                 # while a person works the pedals, the filter stands aside
      topic: /vehicle/status/control_mode
      type: autoware_vehicle_msgs/msg/ControlModeReport
      field: mode
      values: [2, 4, 5]     # AUTONOMOUS_STEER_ONLY, MANUAL, DISENGAGED
      timeout: 0.3

    period: 0.03
    horizon: 0.1
    min_gap: 2.0
    max_accel: 3.0
    max_decel: 6.0          # the hardest command sent; the brakes must deliver it, less accel_error
    max_planner_decel: 10.0 # Autoware's own emergency braking passes uncut
    lead_max_decel: 10.0
    actuator_delay: 0.15    # Autoware's simulator has 0.1, and DDS adds a little
    actuator_lag: 0.1
    actuator_varies: true
    brake_rate: 20.0
    oncoming_speed: 14.0
    accel_error: 0.5        # a 5 % slope
    gap_error: 0.5
    speed_error: 0.1
    lead_speed_error: 0.3
    state_timeout: 0.3
    cross_check: true
    smoothing: 1.0
