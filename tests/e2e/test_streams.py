import pytest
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
