"""Builds test/interfaces: the layouts of Autoware's and Ackermann's messages.

A build is slow, so all go into one package, once a session. Each folder's name is an alias of it.
"""

import contextlib
import ctypes
import fcntl
import os
import shutil
import subprocess
import sys
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from support import ROOT

PACKAGE = "rtlc_test_layouts"
DEPENDENCIES = "builtin_interfaces geometry_msgs std_msgs unique_identifier_msgs"
CMAKE = """\
cmake_minimum_required(VERSION 3.20)
project({name})
find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
foreach(dependency {dependencies})
  find_package(${{dependency}} REQUIRED)
endforeach()
include(mend_wheel_targets.cmake)
# Python needs none of these, and C++ compiles far sooner in one piece.
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces
  EXCLUDE REGEX "^rosidl_typesupport_(introspection_)?cpp:")
rosidl_generate_interfaces({name} {files} DEPENDENCIES {dependencies})
get_directory_property(targets BUILDSYSTEM_TARGETS)
list(FILTER targets INCLUDE REGEX "typesupport_(c|fastrtps_cpp)$")
set_target_properties(${{targets}} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
ament_package()
"""
MANIFEST = """\
<package format="3">
  <name>{name}</name><version>0.0.0</version><description>A layout for tests</description>
  <maintainer email="maintainers@rtlc-ros.invalid">rtlc_ros maintainers</maintainer>
  <license>Apache-2.0</license><member_of_group>rosidl_interface_packages</member_of_group>
</package>
"""


def build(scratch):
    source, prefix = scratch / "source", scratch / "prefix"
    for folder in (ROOT / "test/interfaces").iterdir():
        shutil.copytree(folder, source / "msg", dirs_exist_ok=True)
    shutil.copy(ROOT / "cmake/mend_wheel_targets.cmake", source)
    files = " ".join(f"msg/{path.name}" for path in (source / "msg").iterdir())
    (source / "CMakeLists.txt").write_text(
        CMAKE.format(name=PACKAGE, files=files, dependencies=DEPENDENCIES)
    )
    (source / "package.xml").write_text(MANIFEST.format(name=PACKAGE))
    environment, cmake, python = dict(os.environ), "cmake", sys.executable
    with contextlib.suppress(PackageNotFoundError):  # ROS from wheels, perhaps under a space
        wheels = scratch / "ros"
        wheels.symlink_to(Path(distribution("ros-rclpy").locate_file("")).parents[2])
        environment["AMENT_PREFIX_PATH"] = environment["CMAKE_PREFIX_PATH"] = str(wheels)
        cmake = distribution("cmake").locate_file("cmake/data/bin/cmake")
    options = [f"-DCMAKE_INSTALL_PREFIX={prefix}", f"-DPython3_EXECUTABLE={python}"]
    options += ["-DPYTHON_INSTALL_DIR=python", "-DBUILD_TESTING=OFF"]
    for arguments in (
        ["-S", source, "-B", scratch / "build", *options],
        ["--build", scratch / "build", "--target", "install", "--parallel", "2"],
    ):
        done = subprocess.run([cmake, *arguments], env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


def built(tmp_path):
    """The prefix, which all the workers of a session share."""
    session = tmp_path.parents[1 if "PYTEST_XDIST_WORKER" in os.environ else 0]
    scratch = session / "interfaces"
    with (session / "interfaces.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (scratch / "done").exists():
            shutil.rmtree(scratch, ignore_errors=True)
            build(scratch)
            (scratch / "done").touch()
    return scratch / "prefix"


def install(name, tmp_path, monkeypatch):
    """Makes the package usable here, and in child processes."""
    prefix, alias = built(tmp_path), tmp_path / "aliases" / name
    messages = ", ".join(path.stem for path in (ROOT / "test/interfaces" / name).iterdir())
    alias.mkdir(parents=True)
    (alias / "__init__.py").touch()
    (alias / "msg.py").write_text(f"from {PACKAGE}.msg import {messages}\n")
    for folder in (prefix / "python", alias.parent):
        monkeypatch.syspath_prepend(folder)
        monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    monkeypatch.setenv("LD_LIBRARY_PATH", str(prefix / "lib"), prepend=os.pathsep)
    # This process has read LD_LIBRARY_PATH already. Each round loads what depends on the last.
    for library in [*(prefix / "lib").glob("*.so")] * 4:
        with contextlib.suppress(OSError):
            ctypes.CDLL(library, ctypes.RTLD_GLOBAL)
