"""ledc identify and ledc diagnose."""

import json
import signal

import pytest
from harness import PATIENCE, SOURCE, until
from visual import running

STICK = "[device chip]\ndriver = htr3212\nbus = 1\nmax-current = 50%\n"
GRID = "[device chip]\ndriver = is31fl3729\nbus = 1\n"
BACKPACK = "[device chip]\ndriver = ht16k33\nbus = 1\n"
MAX7219 = "[device chip]\ndriver = max7219\nspi = 0.0\n"
FRONT = """[device chip]
driver = fd628
stb-gpio = gpiochip0:1
clk-gpio = gpiochip0:2
dio-gpio = gpiochip0:3
"""
COLORS = dict(r="ff0000", g="00ff00", b="0000ff", w="ffffff")


# A board maps each output to what someone would answer, and to its light, pixel and colour.


def stick(*places):
    """Four RGB LEDs in a ring; `places` count clockwise from 1."""
    return {
        str(3 * led + i + 1): (f"stick @{place} {color}", "stick", place - 1, color)
        for led, place in enumerate(places)
        for i, color in enumerate("rgb")
    }


def front(output_of, colon, icons):
    board = {
        output_of(digit, i): (f"clock {digit + 1} {segment}", "clock", 8 * digit + i, "w")
        for digit in range(4)
        for i, segment in enumerate("abcdefg")
    }
    board[colon] = "clock colon", "clock", 32, "w"
    return board | {output: (name, name, 0, "w") for output, name in icons.items()}


def keyboard():
    """Green comes first, every other row runs backwards, and one key has no LED."""
    board = {}
    for row in range(6):
        for led in range(5):
            column = 4 - led if row % 2 else led
            for i, color in enumerate("grb" if (row, led) != (4, 2) else ""):
                answer = f"keys {row + 1},{column + 1} {color}"
                board[f"{row + 1}.{3 * led + i + 1}"] = answer, "keys", 5 * row + column, color
    return board


TX3_ICONS = dict(zip("5.1 5.2 5.3 5.4 5.6 5.7".split(), "alarm usb play pause lan wlan".split()))
X96_ICONS = dict(zip("1.4 2.4 3.4 4.4 6.4 7.4".split(), "apps setup usb sd hdmi video".split()))
BOARDS = {
    "retroid-right": (STICK, stick(2, 1, 4, 3)),
    "portal-left": (STICK, stick(1, 2, 3, 4)),
    "portal-right": (STICK, stick(3, 2, 1, 4)),
    "thor-left": (STICK, stick(1, 4, 3, 2)),
    "thor-right": (STICK, stick(4, 1, 2, 3)),
    "tx3-mini": (FRONT, front(lambda d, s: f"{4 - d}.{'4561237'[s]}", "5.5", TX3_ICONS)),
    "x96-max": (FRONT, front(lambda d, s: f"{s + 1}.{8 - d}", "5.4", X96_ICONS)),
    "keyboard": (GRID, keyboard()),
    "backpack": (BACKPACK, front(lambda d, s: f"{'0134'[d]}.{s}", "2.1", {})),
    "max7219": (MAX7219, front(lambda d, s: f"{3 - d}.{6 - s}", "0.7", {"7.0": "alarm"})),
}


def prompt(process):
    """Reads on to the end of the next question, and returns its output and its guess."""
    text = ""
    while not text.endswith("]: "):
        character = process.stderr.read(1)
        assert character, text
        text += character
    question = text.rpartition("\n")[2]
    return question.split()[1], question.partition("[")[2][:-3]


def say(process, line):
    process.stdin.write(line + "\n")
    process.stdin.flush()


def identify(ledd, *lines, flags=()):
    return ledd.ledc(*flags, "identify", "chip", input="\n".join(lines))


def section(name, *lines):
    return "".join(line + "\n" for line in (f"[light {name}]", "device = chip", *lines))


@pytest.mark.parametrize("name", BOARDS)
def test_what_it_prints_drives_the_board(start, name):
    device, board = BOARDS[name]
    ledd = start(device)
    chip = ledd.device("chip")
    outputs = chip.get("Outputs")
    answers = [board[output][0] if output in board else "-" for output in outputs]
    ledd.reload(device + identify(ledd, *answers).stdout)

    assert set(chip.get("UnusedOutputs")) == set(outputs) - set(board)
    for output, (_, light, pixel, color) in board.items():
        ledd.light(light).play("solid", color=COLORS[color], pixels=str(pixel))
        until(lambda: list(chip.lit()), [output])
        ledd.light(light).stop()


@pytest.mark.parametrize("name, most", [("portal-left", 1), ("tx3-mini", 18), ("keyboard", 14)])
def test_most_answers_are_guessed(start, name, most):
    device, board = BOARDS[name]
    ledd = start(device)
    answers = [board.get(output, "-")[0] for output in ledd.device("chip").get("Outputs")]
    typed = 0
    with running(ledd, "identify", "chip") as process:
        for answer in answers:
            right = prompt(process)[1] in (answer, f"{answer} 1")
            say(process, "" if right else answer)
            typed += not right
        assert process.stdout.read() == identify(ledd, *answers).stdout
    assert typed <= most


def test_it_lights_one_output_at_a_time_and_gives_the_picture_back(start):
    ledd = start(STICK)
    chip = ledd.device("chip")
    ledd.light("chip").play("solid", priority="100")
    before = until(lambda: len(chip.lit()) == 12 and chip.lit())
    with running(ledd, "identify", "chip") as process:
        for output, line in zip("112322", ["<", "bar", "-", "<", "?", "q"]):
            assert prompt(process)[0] == output
            until(lambda: list(chip.lit()), [output])
            assert chip.lit()[output] <= before[output]
            say(process, line)
        assert process.stdout.read() == section("bar", "outputs = 1")
        assert process.wait(PATIENCE) == 0
    until(chip.lit, before)


@pytest.mark.parametrize(
    "lines, expected",
    [
        (["status G", "red", " b\r"], section("status", "channels = grb", "outputs = 1-3")),
        (["bar 3", "2", "", "-", "5"], section("bar", "outputs = 3-1 - 5")),
        (["bar", "Bar", "bar"], section("bar", "outputs = 1-3")),
        (["duo r", "g", "r"], section("duo", "channels = rg", "outputs = 1-3 -")),
        (["power r"], section("power", "outputs = 1")),
        (["ring 2", "1"], section("ring", "shape = ring", "outputs = 2-1")),
        (["one", "two", "<", "<", "three", "q", "four"], section("three", "outputs = 1")),
        (["dots :", ":"], section("dots", "outputs = 1-2")),
        (
            ["lcd 1 dp", "b", "colon", "colon"],
            section("lcd", "shape = digits", "segments = dp b a c d e f g")
            + "outputs = 1-2 - - - - - -\ncolon = 3-4\n",
        ),
    ],
)
def test_short_answers(start, lines, expected):
    ledd = start(STICK)
    assert identify(ledd, *lines).stdout == expected
    ledd.reload(STICK + expected)


def test_a_wrong_answer_is_explained_and_asked_again(start):
    ledd = start(STICK)
    wrong = {
        "bar 1 r": "was output 1",
        "bar 0 g": "count from 1",
        "bar 2 purple": "'purple' is not",
        "bar 2": "none for others",
        "bar 2 a": "colours and segments",
        "bar 1,2 g": "two shapes",
        "bar 99999999999999999999 g": "at most",
        "bar 2 g now": "unexpected 'now'",
        "g 2": "goes last",
        "all": "cannot be called",
        "a]\033[2J": "name",
        "x" * 5000: "name",
    }
    result = identify(ledd, "g", "bar @1 r", *wrong, "g")
    errors = [line for line in result.stderr.splitlines() if line.startswith("ledc: ")]
    assert len(errors) == 1 + len(wrong) and "\033" not in result.stderr
    for error, why in zip(errors, ["a name first", *wrong.values()]):
        assert why in error
    assert result.stdout == section("bar", "channels = rg", "outputs = 1-2")


def test_the_answers_outlast_a_signal_and_the_daemon(start):
    ledd = start(STICK)
    for status in 0, 1:
        with running(ledd, "identify", "chip") as process:
            prompt(process)
            say(process, "power")
            prompt(process)
            if status == 0:
                process.send_signal(signal.SIGTERM)
            else:
                ledd.stop()
                say(process, "-")
            assert process.stdout.read() == section("power", "outputs = 1")
            assert process.wait(PATIENCE) == status


def test_identify_with_json_and_with_no_answer(start):
    ledd = start(STICK)
    result = json.loads(identify(ledd, "power", flags=["--json"]).stdout)
    assert result == dict(device="chip", configuration=section("power", "outputs = 1"))
    result = identify(ledd, "no", "none")
    assert result.stdout == "" and "nothing to paste" in result.stderr
    assert "'chip'" in ledd.ledc("identify", "chop", status=1).stderr


BROKEN = """
    [device grid]
    driver = htr3229
    bus = 1
    rows = 2
    {}
    [light bar]
    device = grid
    channels = rgb
    outputs = 1.1-15 2.1-6
"""


def test_diagnose_draws_a_map_and_names_each_fault(start):
    ledd = start(BROKEN.format("sim-open = 1.4 2.9\n    sim-short = 2.6"))
    assert ledd.ledc("diagnose", "grid", status=3).stdout.splitlines() == [
        "     1  2  3  4  5  6  7  8  9 10 11 12 13 14 15 16",
        "  1  .  .  .  O  .  .  .  .  .  .  .  .  .  .  .  -",
        "  2  .  .  .  .  .  S  -  -  -  -  -  -  -  -  -  -",
        "",
        ". good   O open   S short   X both   - not used, so not tested",
        "",
        "output 1.4   open   light bar, pixel 1",
        "output 2.6   short  light bar, pixel 6",
        "grid: 2 faults in 21 outputs",
    ]
    result = json.loads(ledd.ledc("--json", "diagnose", "GRID", status=3).stdout)
    assert (result["device"], result["tested"], len(result["unused"])) == ("grid", 21, 11)
    assert result["faults"] == [
        dict(output="1.4", kind="open", light="bar", pixel=1),
        dict(output="2.6", kind="short", light="bar", pixel=6),
    ]


def test_diagnose_of_a_healthy_chip(start):
    ledd = start(BROKEN.format(""))
    assert ledd.ledc("diagnose", "grid").stdout.endswith("grid: 0 faults in 21 outputs\n")


def test_diagnose_refusals(start):
    ledd = start((SOURCE / "conf" / "demo.conf").read_text())
    result = ledd.ledc("diagnose", "stick", status=1)
    assert "htr3212" in result.stderr and result.stdout == ""
    assert "'grid'" in ledd.ledc("diagnose", "gird", status=1).stderr
