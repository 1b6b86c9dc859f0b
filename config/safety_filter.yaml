# A starting point for your own vehicle: copy it, and make every bound true of that vehicle.
# SI units. docs/parameters.md lists every key.

/**/safety_filter:
  ros__parameters:
    period: 0.05
    horizon: 0.1            # a cycle may be late by horizon - period
    min_gap: 2.0

    max_accel: 3.0
    max_decel: 7.0          # the hardest command sent; the brakes must deliver it, less accel_error
    max_planner_decel: 10.0 # the planner's own harder braking passes, up to this
    lead_max_decel: 10.0    # the hardest that a lead may brake
    oncoming_speed: 14.0    # the fastest that something may come toward the vehicle

    actuator_delay: 0.15    # from the filter's decision until the brakes begin to act
    actuator_lag: 0.15      # their time constant after that
    actuator_varies: true   # both may jitter, and a command may be lost
    brake_rate: 20.0        # the slowest that braking builds up, m/s³
    accel_error: 0.5        # a 5 % slope

    gap_error: 0.5
    speed_error: 0.1
    lead_speed_error: 0.3
    cross_check: true       # noise raises no alarm, and a lead speed that lies is not trusted
    smoothing: 1.0          # a calm output under noise

    state_timeout: 0.3      # an older state gives full braking
    nominal_timeout: 0.5    # an older command gives a gentle stop
