import json
import pathlib
import signal

import pytest
from harness import PATIENCE, PROPERTIES, ROOT, STICK, CallError, Client, Object, options, until
from jeepney import MessageType
from jeepney.bus_messages import message_bus

MIB = 1 << 20


def test_layers_a_light(start):
    status = start(STICK).light("status")
    for number in range(64):
        status.play("solid", name=f"n{number}")
    with pytest.raises(CallError, match="LimitsExceeded.*64 layers"):
        status.play("solid")
    status.play("blink", name="n0")


def test_frame_data_a_layer_and_in_all(start):
    panel = start("[device panel]\ndriver = htr3229\nbus = 1\n").light("panel")

    def play(name, size):
        panel.play("frames", name=name, data=("ay", bytes(size // 405 * 405)), durations="20ms")

    with pytest.raises(CallError, match="LimitsExceeded"):
        play("big", 5 * MIB)
    for name in "abcde":
        play(name, 3 * MIB)
    with pytest.raises(CallError, match="LimitsExceeded.*16 MiB"):
        play("f", 3 * MIB)
    with pytest.raises(CallError, match="LimitsExceeded"):
        panel.play("text", text="x" * 5000)
    assert panel.names() == list("edcba")


def test_what_is_too_large_is_refused_as_it_is_read(start):
    status = start(STICK).light("status")
    unread = {"color": ("o", "/")}
    with pytest.raises(CallError, match="LimitsExceeded: b: .* 4194304 for a layer"):
        status.play("solid", a="x" * 3 * MIB, b=("ay", bytes(2 * MIB)), **unread)
    with pytest.raises(CallError, match="InvalidArgs: unknown option 'kkk"):
        status.play("solid", **{"k" * MIB: "1"}, **unread)
    with pytest.raises(CallError, match="LimitsExceeded"):
        status.call("SetPixels", "aya{sv}", bytes(5 * MIB), unread)


def test_a_scenes_options_are_refused_before_each_layer_copies_them(start):
    manager = start(STICK + "[scene many]\n" + "play = status solid\n" * 40).manager
    with pytest.raises(CallError, match="LimitsExceeded.*16 MiB"):
        manager.call("Activate", "sa{sv}", "many", options(unknown="x" * MIB))


def test_options_a_call(start):
    with pytest.raises(CallError, match="LimitsExceeded.*64 options"):
        start(STICK).light("status").play("solid", **{f"k{i}": "1" for i in range(1000)})


def test_an_overlong_object_path_is_refused(start):
    ledd = start(STICK)
    for length in 2000, 10 * MIB:
        far = Object(ledd, ROOT + "/a" * (length // 2), "org.freedesktop.DBus.Introspectable")
        if length < MIB:
            with pytest.raises(CallError, match="UnknownObject: the object path is too long"):
                far.call("Introspect")
        else:
            ledd.connection.send(far.message("Introspect"))  # which libsystemd drops unanswered
    assert ledd.light("status").layers() == [] and ledd.log() == ""


def test_the_layers_of_one_light_always_fit_a_message(start):
    ledd = start(STICK)
    for name in "abcd":
        ledd.light("status").play("solid", name=name, pixels="0," * (2 * MIB - 8) + "0")
    assert {layer["summary"] for layer in ledd.light("status").layers()} == {"pixels=..."}
    assert ledd.log() == ""


def test_ledc_lists_more_than_one_message_can_hold(start):
    config = "[device strip]\ndriver = ws2812\nspi = 0.0\npixels = 1024\n"
    for i in range(1024):
        config += f"[light l{i}]\ndevice = strip\nchannels = rgb\n"
        config += f"outputs = {i + 1}.1-3\n"
    ledd = start(config)
    for number in range(64):
        given = options(name=f"n{number}")
        ledd.connection.send(ledd.manager.message("Play", "assa{sv}", ["all"], "solid", given))

    with pytest.raises(CallError, match="LimitsExceeded.*GetAll"):
        ledd.manager.call("GetManagedObjects", interface="org.freedesktop.DBus.ObjectManager")
    listed = json.loads(ledd.ledc("list", "--json").stdout)
    assert len(listed["lights"]) == 1024 and len(listed["devices"]) == 1
    assert ledd.log() == ""


def process_state(ledd):
    return pathlib.Path(f"/proc/{ledd.process.pid}/stat").read_text().split()[2]


def queue_up(ledd, *calls):
    """Freeze ledd, and have the bus take each (client, message) in turn."""
    ledd.process.send_signal(signal.SIGSTOP)
    until(lambda: process_state(ledd), "T")
    for client, messages in calls:
        for message in messages:
            client.connection.send(message)
        client.send(message_bus.GetId())


def test_frames_go_on_under_a_flood_of_calls_that_are_never_read(start, bus):
    ledd = start(STICK)
    ledd.light("side-bar").play("rainbow", period="1s")
    # The bus refuses more than 128 unanswered calls from one connection.
    flooders, stick = [Client(bus) for _ in range(32)], ledd.device("stick")
    flood = [ledd.light("status").message("GetAll", "s", "", interface=PROPERTIES)] * 125
    count = [stick.message("Get", "ss", stick.interface, "Statistics", interface=PROPERTIES)]

    def frames_during_flood():
        """ledd has a call waiting all the way from the first count to the second."""
        queue_up(ledd, (ledd, count), *((each, flood) for each in flooders), (ledd, count))
        ledd.process.send_signal(signal.SIGCONT)
        first, second = (ledd.connection.receive(timeout=PATIENCE).body[0][1] for _ in range(2))
        return second["frames"] - first["frames"]

    until(lambda: frames_during_flood() > 1)
    for flooder in flooders:
        flooder.close()


@pytest.mark.parametrize("bus_survives", [True, False])
def test_calls_wait_while_the_bus_takes_no_replies(start, bus, bus_survives):
    ledd = start(STICK)
    status = ledd.light("status")
    # The replies come to 30 MB, which no socket holds.
    status.play("solid", pixels="0," * 150_000 + "0")
    call = status.message("Get", "ss", status.interface, "Layers", interface=PROPERTIES)

    queue_up(ledd, (ledd, [call] * 100 + [ledd.manager.message("Reload")]))
    bus.process.send_signal(signal.SIGSTOP)
    try:
        ledd.process.send_signal(signal.SIGCONT)
        until(lambda: process_state(ledd), "S")
        assert "reloaded" not in ledd.log()
    finally:
        bus.process.send_signal(signal.SIGCONT if bus_survives else signal.SIGKILL)

    if bus_survives:
        replies = [ledd.connection.receive(timeout=PATIENCE) for _ in range(101)]
        assert {reply.header.message_type for reply in replies} == {MessageType.method_return}
        assert "reloaded" in ledd.log()
    else:
        assert ledd.process.wait(PATIENCE) == 1 and "the bus has gone away" in ledd.log()


def test_1024_devices_on_as_many_buses_need_few_threads(start):
    ledd = start("".join(f"[device d{n}]\ndriver = htr3212\nbus = {n}\n" for n in range(1024)))
    ledd.ledc("set", "all", "white")
    for n in 0, 500, 1023:
        until(lambda: len(ledd.device(f"d{n}").lit()), 12)
    tasks = pathlib.Path(f"/proc/{ledd.process.pid}/task")
    until(lambda: len(list(tasks.iterdir())) <= 24)


def test_scenes_in_all(start, folder):
    def scenes(count):
        return "".join(
            f"[scene s{n}]\nwhen = always\nplay = l{n % 16} solid\n" for n in range(count)
        )

    board = "[device s]\ndriver = ws2812\nspi = 0.0\npixels = 16\n"
    board += "".join(f"[light l{n}]\ndevice = s\noutputs = {n + 1}.1\n" for n in range(16))
    ledd = start(board + scenes(1024), "--runtime-dir", folder / "run")
    ledd.manager.call("Deactivate", "s", "s1023")
    ledd.stop()
    ledd.start()
    assert len(ledd.manager.get("ActiveScenes")) == 1023
    with pytest.raises(CallError, match="limit of 1024"):
        ledd.reload(board + scenes(1025))
