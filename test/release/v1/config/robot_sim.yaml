# A differential-drive robot among round obstacles. docs/parameters.md lists every key.

/**/model_filter:
  ros__parameters:
    model: models/robot.yaml    # relative to this file
    period: 0.05
    horizon: 0.3
    actuator_delay: 0.02        # a command needs time to cross DDS
    state_timeout: 0.2
    state:
      topic: odom
      type: nav_msgs/msg/Odometry
      fields: [pose.pose.position.x, pose.pose.position.y, pose.pose.orientation.yaw]
    command:
      type: geometry_msgs/msg/Twist
      fields: [linear.x, angular.z]

/**/robot_plant:
  ros__parameters:
    duration: 15.0
    radius: 0.25
    obstacles: [2.0, 0.1, 0.5, 4.5, -0.9, 0.6, 7.0, -0.7, 0.4]   # x, y, radius, as in the model

/**/robot_planner:
  ros__parameters:
    goal: [9.0, 0.0]
