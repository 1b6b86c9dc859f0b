"""How calm and how close the shipped files follow, under noise and in a platoon."""

from support.following import follow, rms_jerk, shipped, wave_gain

from rtlc_ros.acc import Status

SETTLED, CYCLES, SEEDS = 600, 2400, 5


def main():
    print("| Changed | Speed (m/s) | Mean gap (m) | Jerk (m/s³ rms) | INFEASIBLE |")
    for changes in ({}, {"brake_rate": 0}, {"smoothing": 0}):
        config = shipped("safety_filter.yaml", **changes)
        for speed in (25, 10, 2, 0):
            runs = [follow(config, [speed] * CYCLES, 8 + 1.6 * speed, seed=n) for n in range(SEEDS)]
            gap = max(run.gap[SETTLED:].mean() for run in runs)
            jerk = max(rms_jerk(run.command[SETTLED:], config.period) for run in runs)
            alarms = sum((run.status == Status.INFEASIBLE).sum() for run in runs)
            print(f"| {changes or 'nothing'} | {speed} | {gap:.1f} | {jerk:.1f} | {alarms} |")
    print("\n| File | Speed, amplitude, period of the wave | Gain over eight cars |")
    for name in ("highway.yaml", "safety_filter.yaml"):
        for wave in ((3, 1, 15), (8, 2, 30), (25, 2, 60)):
            print(f"| {name} | {wave} | {wave_gain(shipped(name), *wave):.2f} |")


if __name__ == "__main__":
    main()
