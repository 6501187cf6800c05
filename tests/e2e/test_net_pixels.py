"""`ledd-net pixels`, from packets to the chip. The parsers' details are in the unit tests."""

import pathlib
import re
import shutil
import signal
import socket
import subprocess
import sys

import pytest
from harness import PATIENCE, Bus, Daemon, until
from network import Namespace, free_port, needs_net, net_fixture  # noqa: F401
from peers import ddp, e131, olad_command

pytestmark = needs_net

LIGHTS = """
[device chain]
driver = ws2812
spi = 0.0
pixels = 404

[light left]
device = chain
channels = rgb
outputs = 1-2.1-3

[light right]
device = chain
channels = rgb
outputs = 3-4.1-3

[light long]
device = chain
channels = rgb
outputs = 5-404.1-3

[group both]
lights = left right
mirrored = right
"""
RED, GREEN, BLUE, BLACK = "ff0000", "00ff00", "0000ff", "000000"
TERMINATED = 0x40


def rgb(*colors):
    return bytes.fromhex("".join(colors))


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def send(port):
    """send(PACKET..., source=ADDRESS); the test fails if anything is ever sent back."""
    sockets = {}

    def run(*packets, source="127.0.0.1"):
        if source not in sockets:
            sockets[source] = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            sockets[source].bind((source, 0))
        for packet in packets:
            sockets[source].sendto(packet, ("127.0.0.1", port))

    yield run
    for sender in sockets.values():
        with sender, pytest.raises(BlockingIOError):
            sender.recv(1, socket.MSG_DONTWAIT)


@pytest.fixture
def listen(net, port):
    """listen(SECTION...) adds the port, and holds pictures unless a section has a timeout."""

    def run(*sections, **keywords):
        config = ""
        for section in sections:
            config += f"{section}\nport = {port}\n"
            config += "" if "timeout" in section else "timeout = 0\n"
            config += "" if "linear" in section else "linear = no\n"
        bridge = net("pixels", config, **keywords)
        bridge.wait_for("listening", len(sections))
        return bridge

    return run


def levels(ledd, device="chain"):
    """What the model of an 8-bit chip has received, for each output that is lit."""
    outputs = ledd.device(device).call("GetOutputs")
    return {name: round(255 * level) for name, level in outputs.items() if level > 0}


@pytest.mark.parametrize("protocol, packet", [("ddp", ddp), ("e131", e131)])
def test_bytes_are_levels_of_light_by_default(start, net, port, send, protocol, packet):
    ledd = start(LIGHTS)
    config = f"[{protocol} tv]\nlights = left\nport = {port}\ntimeout = 0\n"
    net("pixels", config).wait_for("listening on 127.0.0.1")
    send(packet(bytes([1, 10, 128, 0, 0, 255])))
    until(lambda: levels(ledd), {"1.1": 1, "1.2": 10, "1.3": 128, "2.3": 255})
    [layer] = ledd.light("left").layers()
    assert (layer["name"], layer["priority"]) == (f"{protocol}-tv", 25)

    ledd.ledc("brightness", "left", "50%")
    until(lambda: levels(ledd)["1.3"], 64)


def test_the_power_limit_applies(start, listen, send):
    ledd = start("[device chain]\ndriver = ws2812\nspi = 0.0\npixels = 10\npower-limit = 70mA")
    listen("[ddp tv]\nlights = chain\nlinear = yes")
    send(ddp(b"\xff" * 30))
    # 10 mA go to the dark pixels, which leaves a tenth of the 600 mA for full white.
    assert all(20 <= level <= 26 for level in until(lambda: levels(ledd)).values())


def test_white_reaches_the_white_led(start, listen, send):
    ledd = start("[device chain]\ndriver = sk6812\nspi = 0.0\npixels = 2")
    listen("[ddp tv]\nlights = chain\nlinear = yes")
    send(ddp(bytes([10, 0, 0, 100, 0, 0, 0, 255]), kind=0x9B))
    until(lambda: levels(ledd), {"1.1": 10, "1.4": 100, "2.4": 255})


def test_lights_lie_end_to_end_once_each_and_groups_mirror(start, listen, send):
    ledd = start(LIGHTS)
    listen("[ddp tv]\nlights = both left long")
    send(ddp(rgb(RED, GREEN, BLUE, RED, GREEN)))
    until(lambda: ledd.light("long").pixels()[:2], [GREEN, BLACK])
    until(ledd.light("left").pixels, [RED, GREEN])
    until(ledd.light("right").pixels, [RED, BLUE])


def test_sections_share_a_port(start, listen, send):
    ledd = start(LIGHTS)
    listen("[ddp a]\nlights = left", "[ddp b]\nlights = right\nfirst-channel = 1001")
    send(ddp(rgb(RED, GREEN), offset=1000))
    until(ledd.light("right").pixels, [RED, GREEN])
    assert ledd.light("left").layers() == []


def test_what_lay_beneath_shows_after_the_timeout(start, listen, send):
    ledd = start(LIGHTS)
    left = ledd.light("left")
    left.play("solid", color="blue", priority="10")
    bridge = listen("[ddp tv]\nlights = left\ntimeout = 300ms")
    until(lambda: send(ddp(rgb(RED, RED))) or left.pixels(), [RED, RED])
    until(left.names, ["default"])
    # Nothing is left of the earlier frame.
    until(lambda: send(ddp(rgb(GREEN))) or left.pixels(), [GREEN, BLACK])

    bridge.process.send_signal(signal.SIGSTOP)
    until(left.pixels, [BLUE, BLUE])
    bridge.process.send_signal(signal.SIGCONT)


def test_the_newest_frame_is_shown_after_ledd_has_stalled(start, listen, send):
    ledd = start(LIGHTS)
    bridge = listen("[ddp tv]\nlights = long")
    send(ddp(rgb(RED)))
    until(lambda: ledd.light("long").pixels()[0], RED)
    ledd.process.send_signal(signal.SIGSTOP)
    for number in range(1, 30):
        send(ddp(bytes([number]) * 1200))
        until_asleep(bridge)
    send(ddp(rgb(GREEN) * 400))
    until_asleep(bridge)
    ledd.process.send_signal(signal.SIGCONT)
    until(ledd.light("long").pixels, [GREEN] * 400)


def wakeups(bridge):
    status = pathlib.Path(f"/proc/{bridge.process.pid}/status").read_text()
    return int(re.search(r"^voluntary_ctxt_switches:\s*(\d+)", status, re.M)[1])


def until_asleep(bridge):
    counts = [-1]
    until(lambda: counts.append(wakeups(bridge)) or counts[-1] == counts[-2])


def test_other_layers_do_not_wake_it(start, listen, send):
    ledd = start(LIGHTS)
    left = ledd.light("left")
    bridge = listen("[ddp tv]\nlights = left")
    send(ddp(rgb(RED)))
    until(left.pixels, [RED, BLACK])
    until_asleep(bridge)
    before = wakeups(bridge)
    for _ in range(20):
        left.play("blink")
        left.stop()
    assert wakeups(bridge) - before < 3


def test_bad_packets_and_strangers_are_dropped_with_few_lines(start, listen, send):
    ledd = start(LIGHTS)
    left = ledd.light("left")
    bridge = listen("[ddp tv]\nlights = left\nallow = 127.0.0.0/31 ::1")
    good = ddp(rgb(RED))
    for number in range(1, 30):
        send(b"", good[:9], good[:-1], b"\xc1" + good[1:], good + bytes(9000))
        send(ddp(rgb(RED), flags=0x43), ddp(rgb(RED), target=251), ddp(rgb(RED), 0xFFFFFFFF))
        send(good, source="127.0.0.2")
        send(ddp(bytes([number] * 3), offset=3))
        until(left.pixels, [BLACK, f"{number:02x}" * 3])
    assert "from 127.0.0.2, which is not in 'allow'" in bridge.log()
    assert "9 bytes from 127.0.0.1 that is too short" in bridge.log()
    assert len(bridge.log().splitlines()) < 10


@pytest.mark.parametrize("size", [510, 512])
def test_universes_follow_each_other(start, listen, send, size):
    ledd = start(LIGHTS)
    listen(f"[e131 desk]\nlights = long\nuniverse = 7\nuniverse-size = {size}")
    frame = bytes(i % 251 for i in range(1200))
    for i in 2, 0, 1:
        send(e131(frame[i * size :][:size].ljust(512, b"\xee"), universe=7 + i))
    until(lambda: ledd.light("long").call("GetPixels"), frame)

    # A frame that lacks universes is shown too.
    send(e131(rgb(RED), universe=7, sequence=1))
    until(lambda: ledd.light("long").pixels()[0], RED)


def test_a_source_takes_over_and_hands_back(start, listen, send):
    ledd = start(LIGHTS)
    left = ledd.light("left")
    listen("[e131 desk]\nlights = left")
    sequence = iter(range(1, 1 << 20))

    def send_from(source, color, **keywords):
        send(e131(rgb(color), source=source, sequence=next(sequence) % 256, **keywords))

    until(lambda: send_from(1, RED) or left.pixels()[0], RED)
    until(lambda: send_from(2, BLUE, priority=150) or left.pixels()[0], BLUE)
    send_from(1, GREEN)
    send_from(2, "", options=TERMINATED)
    until(lambda: left.pixels()[0], GREEN)
    until(lambda: send_from(1, GREEN) or send_from(1, "", options=TERMINATED) or left.names(), [])


def test_it_outlasts_ledd_a_stop_and_a_reload(start, listen, send):
    bridge = listen("[ddp tv]\nlights = strip")
    bridge.wait_for("waiting for ledd")
    strip = "[device {}]\ndriver = ws2812\nspi = 0.0\npixels = {}"
    ledd = start(strip.format("stripe", 2))
    bridge.wait_for("[ddp tv]: unknown light 'strip'")
    ledd.reload(strip.format("strip", 2))
    light = ledd.light("strip")
    until(lambda: send(ddp(rgb(RED, GREEN, BLUE))) or light.pixels(), [RED, GREEN])

    ledd.reload(strip.format("strip", 3))
    until(lambda: send(ddp(rgb(RED, GREEN, BLUE))) or light.pixels(), [RED, GREEN, BLUE])
    light.stop("*")
    send(ddp(rgb(BLUE)))
    until(light.pixels, [BLUE, GREEN, BLUE])

    # A picture that is held comes back without a packet.
    ledd.kill()
    ledd.start()
    until(light.pixels, [BLUE, GREEN, BLUE])
    log = bridge.log()
    assert (log.count("waiting for"), log.count("is back"), log.count("unknown")) == (2, 2, 1)


def test_it_outlasts_the_bus(folder, listen, send):
    address = f"unix:path={folder}/later"
    bridge = listen("[ddp tv]\nlights = left", DBUS_SESSION_BUS_ADDRESS=address)
    for turn, color in enumerate([RED, GREEN], 1):
        bridge.wait_for("waiting for ledd", turn)
        bus = Bus(folder)
        (folder / "later").unlink(missing_ok=True)
        (folder / "later").symlink_to(re.match(r"unix:path=([^,]+)", bus.address)[1])
        ledd = Daemon(bus, folder, LIGHTS)
        try:
            ledd.start()
            until(lambda: send(ddp(rgb(color))) or ledd.light("left").pixels()[0], color)
        finally:
            ledd.close()
            bus.close()
            ledd.kill()
        assert bridge.log().count("is back") == turn


def test_a_port_in_use_is_an_error(net, port):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", port))
        bridge = net("pixels", f"[ddp tv]\nlights = left\nport = {port}")
        assert bridge.process.wait(PATIENCE) == 1
    assert f"cannot listen on 127.0.0.1 port {port}: Address" in bridge.log()


@pytest.fixture
def namespace():
    network = Namespace()
    yield network
    network.close()


def plug_in(namespace):
    namespace.ip(
        "link add near type veth peer name far",
        "link set near up",
        "link set far up",
        "address add 192.0.2.1/24 dev near",
        "route add default dev near",
    )


def test_more_groups_than_one_socket_may_join_on_a_network_that_comes_later(start, net, namespace):
    ledd = start(LIGHTS)
    config = "[e131 desk]\nlights = long\nuniverse = 250\nuniverse-size = 30\nmulticast = yes\n"
    config += "listen = 192.0.2.1\nallow = 192.0.2.0/24\nlinear = no\ntimeout = 0"
    net("pixels", config, prefix=namespace.enter).wait_for("listening")
    plug_in(namespace)
    packet = e131(rgb(RED) * 10, universe=289)
    script = "import socket; socket.socket(type=socket.SOCK_DGRAM)"
    script += f".sendto({packet!r}, ('239.255.1.33', 5568))"

    def last_pixel():
        subprocess.run([*namespace.enter, sys.executable, "-c", script], check=True)
        return ledd.light("long").pixels()[-1]

    until(last_pixel, RED)


@pytest.mark.skipif(not shutil.which("olad"), reason="OLA is not installed")
def test_ola_sends_by_multicast_and_ends_its_stream(start, net, namespace, folder):
    ledd = start(LIGHTS)
    plug_in(namespace)
    config = "[e131 desk]\nlights = long\nmulticast = yes\nlisten = 0.0.0.0\nallow = 192.0.2.1\n"
    net("pixels", config + "linear = no\ntimeout = 0", prefix=namespace.enter).wait_for("listening")

    def ola(*command):
        result = subprocess.run([*namespace.enter, *command], capture_output=True, text=True)
        return result.stdout

    with subprocess.Popen([*namespace.enter, *olad_command(folder)]) as olad:
        try:
            until(lambda: "E1.31" in ola("ola_dev_info"))
            assert ola("ola_dev_info").count("Device ") == 1
            for universe in "12":
                ola("ola_patch", "-d", "1", "-p", universe, "-u", universe)

            def show():
                ola("ola_set_dmx", "-u", "1", "-d", "255,128,0")
                ola("ola_set_dmx", "-u", "2", "-d", "1,2,3")
                return ledd.light("long").pixels()[0:171:170]

            until(show, ["ff8000", "010203"])

            def end():
                for universe in "12":
                    ola("ola_patch", "-d", "1", "-p", universe, "-u", universe)
                show()
                for universe in "12":
                    ola("ola_patch", "-d", "1", "-p", universe, "-r")
                return ledd.light("long").names()

            until(end, [])
        finally:
            olad.kill()
