import pytest
from board import section
from clients import running
from harness import PATIENCE, STICK, CallError, options, until


def open_stream(light, **given):
    stream = light.call("OpenStream", "a{sv}", options(**given)).to_socket()
    stream.settimeout(PATIENCE)
    return stream


def test_the_newest_frame_wins_and_closing_ends_the_layer(start):
    ledd = start(STICK)
    status = ledd.light("status")
    status.play("solid", color="blue")
    with ledd.signals("LayerEnded") as ended:
        with open_stream(status) as stream:
            assert status.pixels() == ["0000ff"]
            for number in range(20000):
                stream.send(bytes([0, number % 255, 0]))
            stream.send(b"\xff\0\0")
            until(ledd.device("stick").lit, {"1": 1})
        assert ended()[2] == "disconnected"
    assert status.pixels() == ["0000ff"]


def test_garbage_is_ignored_and_logged_once(start):
    ledd = start(STICK)
    status = ledd.light("status")
    with open_stream(status, depth="16") as stream:
        stream.send(b"\xff\xff\0\0\0\0")
        for length in 0, 1, 3, 5, 7, 60000:
            stream.send(b"\x55" * length)
        until(lambda: "got 1 bytes, expected 6" in ledd.log())
        assert status.pixels() == ["ff0000"]
        stream.send(b"\0\0\xff\xff\0\0")
        until(status.pixels, ["00ff00"])
    assert ledd.log().count("wrong length") == 1


def test_a_stream_outlives_a_reload_but_not_a_stop(start):
    ledd = start(STICK)
    status = ledd.light("status")
    with open_stream(status, name="film") as stream:
        stream.send(b"\1\2\3")
        until(status.pixels, ["010203"])
        ledd.manager.call("Reload")
        assert status.pixels() == ["010203"]
        status.stop("film")
        assert stream.recv(1) == b""


def test_streams_are_limited(start):
    status = start(STICK).light("status")
    streams = [open_stream(status, name=f"s{i}") for i in range(32)]
    with pytest.raises(CallError, match="LimitsExceeded.*32"):
        open_stream(status)
    for stream in streams:
        stream.close()
    until(status.layers, [])


def test_an_idle_stream_is_transparent_until_its_next_frame(start):
    ledd = start(STICK)
    status = ledd.light("status")
    status.play("solid", color="blue")
    with open_stream(status, idle="500ms") as stream:
        for frame, lit in (b"\xff\0\0", {"1": 1}), (b"\0\xff\0", {"2": 1}):
            until(lambda: stream.send(frame) and ledd.device("stick").lit(), lit)
            until(ledd.device("stick").lit, {"3": 1})
            assert [layer.get("hidden") for layer in status.layers()] == [None, None]
    with pytest.raises(CallError, match="idle"):
        open_stream(status, idle="soon")


def codes(ledd):
    """What the model of an 8-bit strip has read from the wire."""
    return [round(255 * level) for level in ledd.device("strip").call("GetOutputs").values()]


@pytest.mark.parametrize("gamma", ["2.2", "2.8", "1.5", "linear", "cie1931"])
def test_a_linear_stream_arrives_at_the_chip_as_it_was_sent(start, gamma):
    light = "[light strip]\ndevice = strip\nchannels = rgb\noutputs = 1-86.1-3\n"
    ledd = start(section("strip", "ws2812", spi="0.0", pixels=86) + light + f"gamma = {gamma}\n")
    strip, frame = ledd.light("strip"), [1, 10, 128, *range(1, 256)]
    with open_stream(strip, linear="yes") as stream:
        stream.send(bytes(frame))
        until(lambda: codes(ledd), frame)

        stream.send(bytes([8, 40, 200] * 86))
        strip.set("Brightness", "d", 0.5)
        until(lambda: codes(ledd), [4, 20, 100] * 86)
        strip.play("dim", level="25%")
        until(lambda: codes(ledd), [1, 5, 25] * 86)


def test_white_takes_the_shared_part_of_a_linear_stream(start):
    ledd = start(section("strip", "sk6812", spi="0.0", pixels=2))
    with running(ledd.bus, "stream", "strip", "linear=yes", "idle=1h") as ledc:
        ledc.stdin.write(bytes([10, 10, 10, 1, 10, 128]))
        until(lambda: codes(ledd), [0, 0, 0, 10, 0, 9, 127, 1])
        ledc.finish()


def test_the_power_limit_holds_for_a_linear_stream(start):
    ledd = start(section("strip", "ws2812", spi="0.0", pixels=10) + "power-limit = 100mA\n")
    with open_stream(ledd.light("strip"), linear="yes") as stream:
        stream.send(b"\xff" * 30)
        assert 0 < until(lambda: max(codes(ledd))) < 128
