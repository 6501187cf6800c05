"""A board under a fake kernel, for a ledd that runs without --simulate.

The real i2c-dev code and the real libgpiod reach chip models in a process of their own, which
outlives any ledd. The `board` fixture fails the test if a model saw its datasheet breached.

    def test_red(board):
        bus, gpio = board.bus(1), board.controller(0)
        stick = board.chip("htr3212", bus=bus, address=0x3C, enable_gpio=gpio[17])
        ledd = board.start(CONFIG)
        ledd.light("status").play("solid", color="red")
        until(stick.lit, {"1": 1.0})

Killing ledd in the middle of a frame on pins is a breach; Chip.forgive() excuses it.
"""

import collections
import functools
import json
import subprocess
import tempfile

from harness import BUILD, PATIENCE, WRAPPER, skip_if_left_out, until

FAKE_KERNEL = BUILD / "tests" / "fake-kernel" / "fake-kernel"
FAKE_LEDD = BUILD / "tests" / "fake-kernel" / "ledd"

# What an adapter can do, as I2C_FUNCS has it.
SMBUS_LONE_BYTE = 0x00060000
SMBUS_BYTE = 0x00180000
SMBUS_BLOCK = 0x0C000000
PLAIN_I2C = 0x00000001 | SMBUS_LONE_BYTE | SMBUS_BYTE | SMBUS_BLOCK

ORDERS = {"ws2812": "grb", "sk6812": "grbw", "apa102": "bgr", "sk9822": "bgr"}

# One I2C message. `data` begins with the register, unless it was read; `error` is an errno or 0.
Transfer = collections.namedtuple("Transfer", "seconds address read error data")


def fill(folder, **files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(f"{text}\n")


@functools.cache
def check_driver(driver):
    """What ledd says to a section with only this driver. Without a driver, there is no model."""
    with tempfile.NamedTemporaryFile("w") as config:
        print(section("chip", driver), file=config, flush=True)
        command = [*WRAPPER, FAKE_LEDD, "--check", "--config", config.name]
        return subprocess.run(command, capture_output=True, text=True).stderr


class Part:
    def __init__(self, board, kind, name, /, **settings):
        self.board, self.kind, self.name = board, kind, name
        self.ask(**settings)

    def ask(self, **settings):
        return self.board.command(self.kind, self.name, settings)

    def __str__(self):
        return self.name


class Node(Part):
    """Something with a node in /dev."""

    def __init__(self, board, kind, path, **settings):
        self.node = board.root / path.lstrip("/")
        super().__init__(board, kind, path, **settings)
        self.node.touch()

    def deny(self, denied=True):
        self.node.chmod(0 if denied else 0o600)


class I2cBus(Node):
    def __init__(self, board, number, name, controller, **quirks):
        node = f"i2c-{number}"
        device = board.root / "sys/devices/platform" / controller / node
        fill(device / "i2c-dev" / node, name=name)
        (device / "i2c-dev" / node / "device").symlink_to(device)
        (board.root / "sys/class/i2c-dev" / node).symlink_to(device / "i2c-dev" / node)
        quirks = dict(dict(functions=PLAIN_I2C, max_length=8192, max_messages=42), **quirks)
        super().__init__(board, "bus", f"/dev/{node}", **quirks)

    def set_present(self, present):
        """The adapter goes or comes; its chips keep their state."""
        self.ask(absent=not present)
        self.node.touch() if present else self.node.unlink()

    def hold(self, address):
        """A kernel driver binds to the address; None unbinds it."""
        self.ask(held=address or 0)

    def lose_every(self, nth):
        """Every nth transfer loses an acknowledge half way through; 0 for none."""
        self.ask(lose_every=nth)

    def block(self, seconds=None, time_out=False):
        """Each transfer takes this long, or lasts until release(); then it may time out."""
        self.ask(block=-1 if seconds is None else round(seconds * 1000), time_out=time_out)

    def blocked(self):
        """How many transfers have run into the block."""
        return self.ask()["blocked"]

    def is_open(self):
        return self.ask()["open"] > 0

    def release(self):
        self.block(0)

    def transfers(self):
        """Everything that has been on the wire."""
        lines = (self.board.root / "transfers.log").read_text().split("\n")[:-1]
        return [
            Transfer(int(time) / 1e9, int(address), read == "1", int(error), bytes.fromhex(data))
            for time, bus, address, read, error, data in map(str.split, lines)
            if bus == self.name
        ]


class Controller(Node):
    """A GPIO controller; controller[17] is one of its lines."""

    def __init__(self, board, number, **settings):
        # What libgpiod looks at to tell a controller from other devices.
        system = board.root / "sys"
        fill(system / f"bus/gpio/devices/gpiochip{number}", dev=f"254:{number}")
        fill(system / f"dev/char/254:{number}")
        (system / f"dev/char/254:{number}/subsystem").symlink_to(system / "bus/gpio")
        super().__init__(board, "controller", f"/dev/gpiochip{number}", **settings)

    def __getitem__(self, offset):
        return Line(self, offset)

    def set_present(self, present):
        """While it is away, its lines are low and every call fails."""
        self.ask(absent=not present)

    def sets(self):
        """How many calls have set its lines."""
        return self.ask()["sets"]


class Line:
    def __init__(self, controller, offset):
        self.controller, self.offset = controller, offset

    def ask(self, **settings):
        settings["offset"] = self.offset
        return self.controller.board.command("line", self.controller.name, settings)

    def __str__(self):
        return f"{self.controller}:{self.offset}"

    def named(self, name):
        self.ask(name=name)
        return self

    def hold(self, consumer):
        """A kernel driver takes the line; None lets it go."""
        self.ask(holder=consumer or "")

    def consumer(self):
        return self.ask()["consumer"]

    def high(self):
        return bool(self.ask()["high"])

    def falls(self):
        """How often it has gone from high to low."""
        return self.ask()["falls"]


class Chip(Part):
    forgiven = 0

    def levels(self):
        """The outputs that are not dark; 1 is the top PWM value at the resistor's current."""
        return self.ask()["levels"]

    def lit(self):
        """The same, rounded as Device.lit() is."""
        return {output: round(level, 2) for output, level in self.levels().items()}

    def peaks(self):
        return self.ask()["peaks"]

    def registers(self):
        """What sim_register() gives, from 0; see tests/sim-control.h."""
        return self.ask()["registers"]

    def extra(self):
        """Likewise from SIM_EXTRA."""
        return self.ask()["extra"]

    def shut_down(self):
        return bool(self.ask()["shut_down"])

    def clock(self):
        return self.ask()["clock"]

    def watch(self):
        """From now on, lowest() follows the outputs that are lit now, byte by byte."""
        self.ask(watch=True)

    def lowest(self):
        return {output: round(level, 2) for output, level in self.ask()["lowest"].items()}

    def breach(self):
        """The latest breach of the datasheet, or None."""
        state = self.ask()
        return state["breach"] if state["breaches"] > self.forgiven else None

    def forgive(self):
        self.forgiven = self.ask()["breaches"]

    def set_present(self, present):
        """A chip comes back as after power-up."""
        self.ask(present=present)

    def set_deaf(self, deaf=True):
        """It keeps its picture, but acknowledges nothing."""
        self.ask(deaf=deaf)

    def set_mute(self, mute=True):
        """It hears all, but its SDO or DIO wire carries no answer."""
        self.ask(mute=mute)

    def poke(self, register, *values):
        """Write registers behind ledd's back."""
        self.ask(poke=" ".join(f"{byte:x}" for byte in (register, *values)))

    def promise(self, max_peak="inf", max_total="inf", asked=None):
        """From now on it is a breach to pass these, or to show more than `asked`. Ends watch()."""
        words = "".join(f" {output}={level}" for output, level in (asked or {}).items())
        shown = {} if asked is None else dict(asked=words)
        self.ask(max_peak=max_peak, max_total=max_total, **shown)

    def brown_out(self):
        self.ask(brown_out=True)

    def lose(self, count=1, skip=0):
        """After `skip` more I2C messages, `count` lose an acknowledge half way through."""
        self.ask(lose=count, skip=skip)

    def press(self, k, ks, pressed=True):
        self.ask(row=k, column=ks, pressed=pressed)

    def break_led(self, row, column, fault):
        self.ask(row=row, column=column, fault={"open": 1, "short": 2}[fault])


class Strip(Node):
    """/dev/spidev0.0 with a chain on it. `chip` is the chain as one of the board's chips."""

    def __init__(self, board, driver, pixels=None, bufsiz=4096, **wires):
        """Wires: enable_gpio, inverter, and the controller's idle_modes."""
        fill(board.root / "sys/module/spidev/parameters", bufsiz=bufsiz)
        (board.root / "spi.log").touch()
        wires.update(driver=driver, bufsiz=bufsiz)
        if pixels:
            wires.update(pixels=pixels, order=ORDERS[driver])
        super().__init__(board, "strip", "/dev/spidev0.0", **wires)
        self.chip = Chip(board, "chip", self.name)
        board.chips.append(self.chip)

    def pixels(self):
        return [tuple(map(round, pixel)) for pixel in self.ask()["pixels"]]

    def lit(self):
        return {n: pixel for n, pixel in enumerate(self.pixels(), 1) if any(pixel)}

    def transfers(self):
        """The requested clock and the bytes of each."""
        lines = (self.board.root / "spi.log").read_text().split("\n")[:-1]
        return [(int(hertz), bytes.fromhex(data)) for _, hertz, data in map(str.split, lines)]


class Attributes:
    """A folder in /sys; attributes["period"] reads one."""

    def __init__(self, folder):
        self.folder = folder

    def __getitem__(self, name):
        return (self.folder / name).read_text().strip()


class Board:
    def __init__(self, folder, start):
        self.root = folder.resolve() / "board"
        self.run_daemon = start
        self.chips, self.daemons = [], []
        for name in "dev", "sys/class/i2c-dev", "sys/class/leds", "sys/class/pwm":
            fill(self.root / name)
        (self.root / "transfers.log").touch()
        self.process = subprocess.Popen(
            [*WRAPPER, FAKE_KERNEL, self.root],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.command("hello", "", {})

    def command(self, kind, name, settings):
        words = [kind, name]
        for key, value in settings.items():
            words.append(f"{key.replace('_', '-')}={int(value) if type(value) is bool else value}")
        print("\t".join(words), file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        assert answer, "the fake kernel has died"
        return json.loads(answer.strip() or "null")

    def bus(self, number, name="Fake adapter", controller="soc", **quirks):
        """Quirks: functions, max_length (bytes a message), too_long (its errno), max_messages."""
        return I2cBus(self, number, name, controller, **quirks)

    def controller(self, number, label="fake-gpio", lines=64, **quirks):
        """Quirks: latching (outputs read back as set), dropping (released lines fall)."""
        return Controller(self, number, label=label, lines=lines, **quirks)

    def chip(self, driver, chain=None, **wires):
        """Wires go by their keys: bus, address, enable_gpio, stb_gpio, gclk_pwm, ..."""
        skip_if_left_out(check_driver(driver))
        outputs = 16 * chain if chain else 36 if "bus" in wires else 16
        name = f"{driver}-{len(self.chips)}"
        self.chips.append(Chip(self, "chip", name, driver=driver, outputs=outputs, **wires))
        return self.chips[-1]

    def pwm(self, number=0, held=False, **state):
        """pwmchipN with one channel, not yet exported."""
        folder = self.root / f"sys/class/pwm/pwmchip{number}"
        fill(folder, npwm=1, export="")
        if not held:
            fill(folder / ".pwm0", **dict(dict(period=0, duty_cycle=0, enable=0), **state))
        return Attributes(folder / "pwm0")

    def led(self, name, max_brightness=255, trigger="none", colors=None):
        """An LED of the kernel's class; `colors` is such as "red green blue"."""
        folder = self.root / "sys/class/leds" / name
        triggers = "none timer heartbeat mmc0".replace(trigger, f"[{trigger}]")
        if colors:
            full = " ".join([str(max_brightness)] * len(colors.split()))
            fill(folder, multi_index=colors, multi_intensity=full)
        fill(folder, brightness=0, trigger=triggers, max_brightness=max_brightness)
        return Attributes(folder)

    def start(self, config, *flags, env=None):
        """As the `start` fixture, but on this board."""
        env = dict(env or {}, FAKE_KERNEL=str(self.root))
        self.daemons.append(
            self.run_daemon(config, *flags, simulate=False, env=env, program=FAKE_LEDD)
        )
        return self.daemons[-1]

    def close(self):
        try:
            for daemon in self.daemons:
                if daemon.process.returncode is None:
                    daemon.stop()
            assert not {str(chip): chip.breach() for chip in self.chips if chip.breach()}
        finally:
            self.process.communicate(timeout=PATIENCE)
        assert self.process.returncode == 0


def section(name, driver, **keys):
    """A [device] section."""
    lines = [f"{key.replace('_', '-')} = {value}\n" for key, value in keys.items()]
    return f"[device {name}]\ndriver = {driver}\n" + "".join(lines)


def stick(bus=1, **keys):
    """The HTR3212 `stick`, with the RGB light `status` on its first three outputs."""
    light = "[light status]\ndevice = stick\nchannels = rgb\noutputs = 1-3\n"
    return section("stick", "htr3212", bus=bus, **keys) + light


def htr3212(board, **wires):
    """The chip and bus for stick()."""
    return board.chip("htr3212", bus=board.bus(1), address=0x3C, **wires)


def failure(device):
    """Wait for the device to fail, and return the cause."""
    until(lambda: device.get("State"), "failed")
    return device.get("Error")


def et6224r(board, driver="et6224r", keys=None, **quirks):
    """As on a TV box: STB is on a controller of its own. Yields the chip and its section."""
    main, other = board.controller(0, **quirks), board.controller(1)
    wires = dict(stb_gpio=other[2], clk_gpio=main[4], dio_gpio=main[5])
    return board.chip(driver, **wires), section("front", driver, **wires, **(keys or {}))


def hx5042(board, fitted=2, driver="hx5042", read_back=False, pwm=False, **keys):
    """Yields the controller, the chain, and a section that expects two chips."""
    gpio = board.controller(0)
    wires = dict(sdi_gpio=gpio[10], dclk_gpio=gpio[11], le_gpio=gpio[8])
    if read_back:
        wires["sdo_gpio"] = gpio[9]
    if pwm:
        wires["gclk_pwm"] = "pwmchip0:0"
    chain = board.chip(driver, chain=fitted, **wires)
    return gpio, chain, section("bar", driver, chain=2, **wires, **keys)


GRID = """
    [device grid]
    driver = htr3229
    bus = 1
    [light panel]
    device = grid
    shape = matrix
    width = 5
    height = 9
    channels = rgb
    outputs = 1-9.1-15
"""


RED_AT_START = "[daemon]\nstart = red\n[scene red]\nplay = status solid color=red\n"
