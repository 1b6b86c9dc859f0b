"""Runs any gate on what a source hears, with its output connected to nothing."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from rtlc_ros.core import ConfigError, Status
from rtlc_ros.messages.channel import Channel, Message
from rtlc_ros.messages.inputs import Input
from rtlc_ros.sensing.footprint import FootprintChannel
from rtlc_ros.sensing.sensor import Sensor
from rtlc_ros.tools.doctor.finding import Finding
from rtlc_ros.tools.doctor.no_return import check_no_return
from rtlc_ros.tools.doctor.source import AnyGate, Source
from rtlc_ros.tools.doctor.timing import check_clock, check_timeout
from rtlc_ros.tools.doctor.topics import check_topic
from rtlc_ros.tools.survey import MAX_NOTES, Survey, without_figures
from rtlc_ros.tools.traffic import Traffic

OFTEN = 0.1  # of the cycles. A rarer refusal is no problem: the first scan may precede TF


class Examination:
    def __init__(self, gate: AnyGate, timeout_settings: Mapping[Input[Any], str]) -> None:
        """`timeout_settings` names the parameter of each input that is no sensor of obstacles."""
        self._gate, self._timeout_settings = gate, timeout_settings
        self.survey = Survey(gate)
        self._misread: dict[Channel[Any], str] = {}
        self._refusals: Counter[str] = Counter()
        self._wordings: dict[str, str] = {}
        self._cycles = self._now = 0

    def run(self, source: Source, duration: float) -> list[Finding]:
        """The problems come first."""
        gate = self._gate
        findings: list[Finding | None] = []
        channels: dict[str, list[Channel[Any]]] = {}
        for channel in (*gate.sensing.channels, gate.commands):
            name = source.resolve(channel.topic)
            if name in source.types or not channel.optional:
                findings.append(check_topic(channel, name, source.types))
            if channel.type in source.types.get(name, ()):
                channels.setdefault(name, []).append(channel)
        last_cycle = 0
        for topic, self._now, message in source.listen(gate, channels, duration):
            for channel in channels.get(topic, ()):
                self._hear(channel, message)
            if abs(self._now - last_cycle) >= gate.config.timing.period * 1e9:
                last_cycle = self._now
                self._decide()
        for name, listeners in channels.items():
            for channel in listeners:
                findings += () if channel.optional else self._check_channel(name, channel)
        findings += [*self._check_sensing(), *source.wiring(gate)]
        return sorted(filter(None, findings), key=lambda finding: not finding.is_problem)

    def _hear(self, channel: Channel[Any], message: Message) -> None:
        if channel in self._misread:
            return
        try:
            if channel not in self.survey.traffic:
                channel.prepare(message)
        except ConfigError as error:
            self._misread[channel] = str(error)
        else:
            self.survey.feed(channel, message, self._now)
            if channel.latched:  # it was sent long ago, and only this listener had to wait for it
                self._refusals.clear()
                self._cycles = 0

    def _decide(self) -> None:
        gate = self._gate
        decision = gate.decide(self._now)
        self._cycles += 1
        if any(source.is_from_the_future for source in (*gate.watchdog.state, gate.nominal)):
            return  # the check of the clocks says so
        if decision.status == Status.INVALID and len(self._refusals) < MAX_NOTES:
            key = without_figures(decision.reason)
            self._refusals[self._wordings.setdefault(key, decision.reason)] += 1

    def _check_channel(self, name: str, channel: Channel[Any]) -> Iterator[Finding | None]:
        is_planner, traffic = channel is self._gate.commands, self.survey.traffic.get(channel)
        if channel in self._misread:
            yield Finding("topics", self._misread[channel])
        elif traffic is None:
            why = "The planner may be at rest" if is_planner else "Is its driver running?"
            yield Finding("topics", f"no message came on '{name}'. {why}", not is_planner)
        elif is_planner:
            yield self._check_planner(name, traffic)
        elif isinstance(channel, Sensor):
            for frame, facts in self.survey.frames[channel].items():
                subject = f"'{name}'" + (f", frame '{frame}'," if frame else "")
                yield self._check_timing(subject, facts.traffic, channel, f"{channel.name}.timeout")
                yield check_no_return(subject, channel, facts)
        elif not isinstance(channel, FootprintChannel):  # a footprint does not age
            setting = self._timeout_settings.get(channel.input, "state_timeout")
            yield self._check_timing(f"'{name}'", traffic, channel, setting)

    def _check_timing(
        self, subject: str, traffic: Traffic, channel: Channel[Any], setting: str
    ) -> Finding | None:
        traffic.wait_until(self._now)
        return check_clock(subject, traffic, channel.input) or check_timeout(
            subject, traffic, channel.input.timeout, setting
        )

    def _check_planner(self, name: str, traffic: Traffic) -> Finding | None:
        """A planner may rest between goals, so a silence is no problem."""
        nominal = self._gate.nominal
        if wrong_clock := check_clock(f"'{name}'", traffic, nominal):
            return wrong_clock
        if traffic.greatest_age <= nominal.timeout:
            return None
        text = (
            f"'{name}' was silent for up to {traffic.greatest_age:.2f} s. The filter stops the "
            f"robot after nominal_timeout, which is {nominal.timeout:g} s"
        )
        return Finding("timing", text, is_problem=False)

    def _check_sensing(self) -> Iterator[Finding]:
        """The gate's own checks: the mounting, the blind zone, the sight, unusable messages."""
        for text, is_grave in self.survey.notes():
            yield Finding("sensing", text, is_grave)
        for reason, count in self._refusals.most_common():
            text = f"the filter would stop in {count} of {self._cycles} cycles: {reason}"
            yield Finding("sensing", text, count > OFTEN * self._cycles)
        told = " ".join(self._refusals)  # a cycle gives only its first fault
        for sensor in self.survey.frames:
            for problem in sensor.input.problems.values():
                if problem not in told:
                    yield Finding("sensing", problem)
