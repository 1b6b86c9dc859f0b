# The paper's case, guarded by the general filter. acc_sim.yaml has the filter made for the job.

/**/model_filter:
  ros__parameters:
    model: models/acc.yaml      # relative to this file
    period: 0.1
    horizon: 0.85
    actuator_delay: 0.05        # a command needs time to cross DDS
    state:
      type: rtlc_ros/msg/VehicleState
      fields: [speed, gap, lead_speed]
    command:
      type: geometry_msgs/msg/AccelStamped
      fields: [accel.linear.x]

/**/acc_plant:
  ros__parameters:
    scenario: paper
    drag: [0.1, 5.0, 0.25]

/**/acc_planner:
  ros__parameters:
    drag: [0.1, 5.0, 0.25]
