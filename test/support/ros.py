"""Real nodes in real processes, and a probe that talks to them over DDS."""

import json
import os
import secrets
import signal
import subprocess
import sys
import time
from pathlib import Path

import rclpy
from geometry_msgs.msg import AccelStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile
from rtlc_ros.msg import FilterStatus, VehicleState

from rtlc_ros.cli.processes import node_module
from rtlc_ros.nodes.transport import without_shared_memory

PATIENCE = 40.0  # s; only a failing test waits this long
QUEUE = QoSProfile(depth=1000)
MIDDLEWARE = rclpy.get_rmw_implementation_identifier()


def shared_memory_of(pid):
    """The files of Fast DDS that a process has mapped. Other users of /dev/shm do not show."""
    try:
        mapped = Path(f"/proc/{pid}/maps").read_text().split()
    except OSError:  # it has ended
        return set()
    return {word for word in mapped if word.startswith(("/dev/shm/fastrtps", "/dev/shm/fastdds"))}


class Process:
    def __init__(self, command, log):
        self._log = log
        with log.open("wb") as output:
            self.popen = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT)

    @property
    def log(self):
        return self._log.read_text()

    @property
    def running(self):
        return self.popen.poll() is None

    def stop(self, number=signal.SIGINT):
        self.popen.send_signal(number)
        return self.popen.wait(PATIENCE)


class Ros:
    """One test's namespace. Callbacks run only inside `until`, so tests need no locks."""

    def __init__(self, folder):
        self.folder, self.namespace = folder, f"/test_{secrets.token_hex(4)}"
        self.processes = []
        self._context = rclpy.Context()
        # With shared memory, a peer that is killed can crash the probe as it closes.
        with without_shared_memory(MIDDLEWARE):
            rclpy.init(args=[], context=self._context)
            self.node = rclpy.create_node("probe", namespace=self.namespace, context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)

    def start(self, name, config=None, *ros_args, prefix=(), script=None, **parameters):
        program = ["-c", script] if script else ["-m", node_module(name)]
        command = [*prefix, sys.executable, *program, "--ros-args"]
        command += ["-r", f"__ns:={self.namespace}", *ros_args]
        command += ["--params-file", str(config)] if config else []
        for key, value in parameters.items():
            command += ["-p", f"{key}:={json.dumps(value)}"]
        return self.spawn_as_is(command)  # a node chooses its own transport

    def spawn(self, command):
        """A program that may be killed, and so must have no shared memory to leave behind."""
        with without_shared_memory(MIDDLEWARE):
            return self.spawn_as_is(command)

    def spawn_as_is(self, command):
        self.processes.append(Process(command, self.folder / f"{len(self.processes)}.log"))
        return self.processes[-1]

    def listen(self, kind, topic, qos=QUEUE):
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def feed(self, topic, message, period=0.02, qos=10):
        return Feed(self.node, topic, message, period, qos)

    def until(self, condition, patience=PATIENCE):
        deadline = time.monotonic() + patience
        while not (result := condition()):
            assert time.monotonic() < deadline, "\n".join(p.log for p in self.processes)
            self._executor.spin_once(timeout_sec=0.02)
        return result

    def next(self, messages, matches=lambda _: True):
        """The first message from now on that matches."""
        start = len(messages)
        return self.until(lambda: [m for m in messages[start:] if matches(m)])[0]

    def more(self, messages, count):
        start = len(messages)
        self.until(lambda: len(messages) >= start + count)
        return messages[start:]

    def call(self, kind, service, **fields):
        client = self.node.create_client(kind, service)
        self.until(client.service_is_ready)
        future = client.call_async(kind.Request(**fields))
        self.until(future.done)
        return future.result()

    def exit_code(self, process, patience=PATIENCE):
        self.until(lambda: not process.running, patience)
        return process.popen.returncode

    def shared_memory(self):
        """What would stay in /dev/shm if this test's processes were killed now."""
        pids = [os.getpid(), *(process.popen.pid for process in self.processes if process.running)]
        return set().union(*map(shared_memory_of, pids))

    def close(self):
        for process in self.processes:
            process.popen.kill()
            process.popen.wait()
        self._executor.shutdown()
        self.node.destroy_node()
        rclpy.shutdown(context=self._context)


class Feed:
    """Publishes `message` over and over. `stamp` maps the time now to its stamp, in ns."""

    def __init__(self, node, topic, message, period, qos):
        self.message, self.on, self.stamp = message, True, lambda now: now
        self.last_sent = self.before = None
        self.publisher = node.create_publisher(type(message), topic, qos)
        self._clock = node.get_clock()
        node.create_timer(period, self.send)

    def send(self):
        if self.before:
            self.before()
        if self.on:
            self.last_sent = self._clock.now().nanoseconds
            stamp = getattr(getattr(self.message, "header", self.message), "stamp", None)
            if stamp is not None:
                stamp.sec, stamp.nanosec = divmod(self.stamp(self.last_sent), 10**9)
            self.publisher.publish(self.message)


def accel(value):
    message = AccelStamped()
    message.accel.linear.x = value
    return message


def nanoseconds(message):
    return message.header.stamp.sec * 10**9 + message.header.stamp.nanosec


class Bench:
    """The filter's process, fed a roomy state and a mild nominal by the probe."""

    NOMINAL, FULL_BRAKING = 0.625, -6.867

    def __init__(self, ros, *ros_args, qos=10, **parameters):
        self.ros = ros
        self.commands = ros.listen(AccelStamped, "cmd_safe")
        self.statuses = ros.listen(FilterStatus, "filter_status")
        roomy = VehicleState(speed=10.0, gap=500.0, lead_speed=10.0)
        self.state = ros.feed("state", roomy, qos=qos)
        self.nominal = ros.feed("cmd_nominal", accel(self.NOMINAL), qos=qos)
        self.process = ros.start("safety_filter", None, *ros_args, **parameters)

    def passes(self):
        self.ros.next(self.commands, lambda m: m.accel.linear.x == self.NOMINAL)
        return self.reaches(FilterStatus.PASSED)

    def reaches(self, status, word=""):
        return self.ros.next(self.statuses, lambda m: m.status == status and word in m.reason)

    def commands_to(self, value):
        return self.ros.next(self.commands, lambda m: m.accel.linear.x == value)
