cmake_minimum_required(VERSION 3.20)
project(rtlc_ros)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

include(cmake/mend_wheel_targets.cmake)

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/FilterStatus.msg
  msg/ModelStatus.msg
  msg/PlanarStatus.msg
  msg/VehicleState.msg
  DEPENDENCIES std_msgs
)

# rosidl has already claimed this Python package, so ament_python_install_package cannot.
install(DIRECTORY rtlc_ros/ DESTINATION "${PYTHON_INSTALL_DIR}/rtlc_ros"
  PATTERN __pycache__ EXCLUDE)
install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

option(RTLC_COMPILE "Compile the filters with mypyc, where that is possible" ON)
if(RTLC_COMPILE)
  include(cmake/compile_filters.cmake)
endif()

function(install_executable name MODULE)
  set(script "${CMAKE_CURRENT_BINARY_DIR}/executables/${name}")
  configure_file(cmake/executable.in "${script}" @ONLY)
  foreach(destination lib/${PROJECT_NAME} ${ARGN})
    install(PROGRAMS "${script}" DESTINATION ${destination})
  endforeach()
endfunction()

foreach(node model_filter planar_filter safety_filter)
  install_executable(${node} rtlc_ros.nodes.${node})
endforeach()
foreach(node acc_planner acc_plant planar_planner planar_plant robot_planner robot_plant)
  install_executable(${node} rtlc_ros.sim.nodes.${node})
endforeach()
install_executable(rtlc rtlc_ros.cli.main bin)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(pytest test WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" TIMEOUT 900)
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
