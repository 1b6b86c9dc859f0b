# Runs at every build, and compiles only what changed. A failure is printed and is no error: the
# same source then runs as plain Python.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
set(compiled "${CMAKE_CURRENT_BINARY_DIR}/compiled")
file(MAKE_DIRECTORY "${compiled}")
add_custom_target(compile_filters ALL
  COMMAND "${Python3_EXECUTABLE}" -B -m rtlc_ros.native.build --optional --into "${compiled}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  VERBATIM)
install(DIRECTORY "${compiled}/" DESTINATION "${PYTHON_INSTALL_DIR}/rtlc_ros")
