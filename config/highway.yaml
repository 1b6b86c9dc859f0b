# A car on a highway, with comfort settings. Copy it, and make every bound true of your vehicle.
# SI units. docs/parameters.md lists every key.

/**/safety_filter:
  ros__parameters:
    period: 0.05
    horizon: 0.1
    min_gap: 2.0

    max_accel: 2.5
    max_decel: 7.0          # the hardest command sent; the brakes must deliver it, less accel_error
    max_planner_decel: 10.0 # the planner's own harder braking passes, up to this
    lead_max_decel: 10.0
    oncoming_speed: 14.0
    actuator_delay: 0.15
    actuator_lag: 0.15
    actuator_varies: true
    brake_rate: 20.0
    accel_error: 0.5        # a 5 % slope
    gap_error: 0.5
    speed_error: 0.1
    lead_speed_error: 0.3
    cross_check: true
    state_timeout: 0.3

    # Comfort acts early and gently, and always yields to the guarantee.
    time_headway: 1.8
    comfort_decel: 3.0
    max_jerk: 2.0
    smoothing: 1.0
