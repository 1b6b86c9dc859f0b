# The paper's cruise-control case (its Table I). SI units. docs/parameters.md lists every key.
# "/**/" makes a section apply in any namespace.

/**/safety_filter:
  ros__parameters:
    period: 0.1             # the horizon defaults to twice this
    min_gap: 10.0
    max_accel: 3.924        # 0.4 g
    max_decel: 6.867        # 0.7 g
    lead_max_decel: 0.0     # the paper's lead never brakes. On a road, use 8 or more
    mass: 1650.0
    drag: [0.1, 5.0, 0.25]  # resistance f0 + f1 v + f2 v², in newtons
    actuator_delay: 0.05    # a command needs time to cross DDS, more so on a busy machine

/**/acc_plant:
  ros__parameters:
    scenario: paper         # 24 m/s, 90 m behind a lead at 13.89 m/s
    min_gap: 10.0           # only judges the closing report
    mass: 1650.0
    drag: [0.1, 5.0, 0.25]
    command_timeout: 0.2    # brakes by itself when a command is older than the filter's horizon

/**/acc_planner:
  ros__parameters:
    set_speed: 24.0
    mass: 1650.0
    drag: [0.1, 5.0, 0.25]
