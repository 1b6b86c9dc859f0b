# The ROS wheels lack tf2_msgs, so setup.py builds its one message that the filter hears.
# The manifest is package.xml.in, so that neither colcon nor rosdep takes this for the real package.
cmake_minimum_required(VERSION 3.20)
project(tf2_msgs)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)

include(cmake/mend_wheel_targets.cmake)

rosidl_generate_interfaces(${PROJECT_NAME} msg/TFMessage.msg DEPENDENCIES geometry_msgs)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
