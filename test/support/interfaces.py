"""Builds test/interfaces: packages with the layouts of Autoware's and Ackermann's messages."""

import contextlib
import ctypes
import os
import shutil
import subprocess
import sys
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from support import ROOT

CMAKE = """\
cmake_minimum_required(VERSION 3.20)
project({name})
find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)
include(mend_wheel_targets.cmake)
rosidl_generate_interfaces({name} {files} DEPENDENCIES builtin_interfaces std_msgs)
ament_package()
"""
MANIFEST = """\
<package format="3">
  <name>{name}</name><version>0.0.0</version><description>A layout for tests</description>
  <maintainer email="maintainers@rtlc-ros.invalid">rtlc_ros maintainers</maintainer>
  <license>Apache-2.0</license><member_of_group>rosidl_interface_packages</member_of_group>
</package>
"""


def build(name, scratch):
    """Returns the prefix that the package was installed to."""
    source, prefix = scratch / "source", scratch / "prefix"
    shutil.copytree(ROOT / "test/interfaces" / name, source / "msg")
    shutil.copy(ROOT / "cmake/mend_wheel_targets.cmake", source)
    files = " ".join(f"msg/{path.name}" for path in (source / "msg").iterdir())
    (source / "CMakeLists.txt").write_text(CMAKE.format(name=name, files=files))
    (source / "package.xml").write_text(MANIFEST.format(name=name))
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
    return prefix


def install(name, scratch, monkeypatch):
    """Makes the package usable here, and in child processes."""
    prefix = build(name, scratch)
    monkeypatch.syspath_prepend(prefix / "python")
    for variable, folder in (("PYTHONPATH", "python"), ("LD_LIBRARY_PATH", "lib")):
        monkeypatch.setenv(variable, str(prefix / folder), prepend=os.pathsep)
    # This process has read LD_LIBRARY_PATH already. Each round loads what depends on the last.
    for library in [*(prefix / "lib").glob("*.so")] * 4:
        with contextlib.suppress(OSError):
            ctypes.CDLL(library, ctypes.RTLD_GLOBAL)
