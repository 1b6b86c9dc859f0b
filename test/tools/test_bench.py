from rtlc_ros.native.loader import describe_code


def test_it_reports_every_rate_and_the_configured_one(rtlc, tmp_path):
    """The period is so long that any machine holds it; the timings themselves are not judged."""
    (tmp_path / "slow.yaml").write_text("safety_filter: {ros__parameters: {period: 2}}")
    result = rtlc("bench", "--config", "slow.yaml", "--duration", "0.3", "--json")
    assert [row["rate"] for row in result["rates"]] == [0.5, 50, 100, 200, 500, 1000]
    assert result["code"] == describe_code()
    assert (
        0 < result["hot_loop"]["median"] <= result["hot_loop"]["p99"] <= result["hot_loop"]["max"]
    )
