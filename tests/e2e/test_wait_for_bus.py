"""--wait-for-bus: ledd before the bus exists, and while the bus restarts."""

import os
import pathlib
import socket
import subprocess

import pytest
from board import FAKE_LEDD, RED_AT_START, htr3212, section, stick
from clients import running
from fake_logind import Logind
from harness import NAME, PATIENCE, WRAPPER, Bus, Client, until
from jeepney.bus_messages import message_bus

RED, GREEN, BLUE = {"1": 1.0}, {"2": 1.0}, {"3": 1.0}


class Machine:
    """A board whose bus has a fixed address, and is not running at first."""

    def __init__(self, folder, board):
        self.folder, self.board = folder, board
        self.chip = htr3212(board)
        self.address = f"unix:path={folder}/bus"
        self.processes, self.buses = [], []

    def ledd(self, *flags, config=RED_AT_START):
        file = self.folder / f"{len(self.processes)}.conf"
        file.write_text(stick() + config)
        env = dict(os.environ, FAKE_KERNEL=self.board.root, DBUS_SYSTEM_BUS_ADDRESS=self.address)
        command = [*WRAPPER, FAKE_LEDD, "--config", file, *flags]
        with open(file.with_suffix(".log"), "w") as log:
            self.processes.append(subprocess.Popen(command, env=env, stderr=log))
        self.processes[-1].log = file.with_suffix(".log").read_text
        return self.processes[-1]

    def start_bus(self):
        self.buses.append(Bus(self.folder, address=self.address))
        return self.buses[-1]

    def joined_client(self):
        client = Client(self.buses[-1])
        until(lambda: client.send(message_bus.NameHasOwner(NAME)))
        return client


@pytest.fixture
def machine(folder, board):
    machine = Machine(folder, board)
    yield machine
    for process in machine.processes:
        if process.returncode is None:
            process.terminate()
            assert process.wait(PATIENCE) == 0, process.log()
    for bus in machine.buses:
        bus.process.kill()
        bus.process.wait()


def test_the_start_scene_and_rules_need_no_bus(machine, folder):
    rule = f"[sensor door]\nfile = {folder}/door\n"
    rule += "[scene open]\nwhen = door = open\npriority = 80\nplay = status solid color=blue\n"
    ledd = machine.ledd("--wait-for-bus", config=RED_AT_START + rule)
    until(machine.chip.lit, RED)
    (folder / "door").write_text("open\n")
    until(machine.chip.lit, BLUE)

    machine.start_bus()
    assert machine.joined_client().light("status").names() == ["open", "red"]
    assert ledd.log().count("waiting for the system bus") == 1


def test_a_socket_that_nobody_answers_does_not_keep_the_lights_dark(machine, folder):
    with socket.socket(socket.AF_UNIX) as early:
        early.bind(f"{folder}/bus")
        early.listen()
        machine.ledd("--wait-for-bus")
        until(machine.chip.lit, RED)
    machine.start_bus()
    assert machine.joined_client().light("status").names() == ["red"]


def test_a_restart_of_the_bus_ends_only_what_was_bound_to_its_clients(machine):
    bus = machine.start_bus()
    ledd = machine.ledd("--wait-for-bus")
    status = machine.joined_client().light("status")
    kept = status.play("solid", color="green", priority="70")["id"]
    status.play("solid", color="blue", name="bound", bind="yes", priority="80")
    until(machine.chip.lit, BLUE)

    bus.close()
    until(machine.chip.lit, GREEN)
    logind = Logind(machine.start_bus())
    assert machine.joined_client().light("status").layers()[0]["id"] == kept
    logind.grant_lock()
    logind.sleep()
    assert machine.chip.lit() == {} and ledd.poll() is None


def test_drive_needs_no_bus_at_its_start_and_outlasts_the_bus(machine, bus):
    def config(color):
        ring = f"play = ring solid color={color}\n" + section("ring", "external", pixels=1)
        return RED_AT_START + ring

    env = dict(os.environ, DBUS_SYSTEM_BUS_ADDRESS=machine.address, LEDD_BUS="system")
    with running(bus, "drive", "ring", env=env) as drive:
        assert b"waiting" in drive.stderr.readline()
        ledd = machine.ledd("--wait-for-bus", config=config("red"))
        machine.start_bus()
        assert drive.line() == "ff0000\n"

        machine.buses[-1].close()
        machine.start_bus()
        machine.joined_client().light("ring").play("solid", color="lime", priority="90")
        assert drive.line() == "00ff00\n"

        # The bus goes while ledc is waiting for ledd.
        ledd.terminate()
        assert (ledd.wait(PATIENCE), drive.line()) == (0, "000000\n")
        machine.buses[-1].close()
        machine.ledd("--wait-for-bus", config=config("blue"))
        machine.start_bus()
        assert drive.line() == "0000ff\n"


@pytest.mark.parametrize("flags, bus", [(["--wait-for-bus"], False), ([], False), ([], True)])
def test_a_second_ledd_gives_way_to_one_that_waits(machine, flags, bus):
    first = machine.ledd("--wait-for-bus")
    until(machine.chip.lit, RED)
    if bus:
        machine.start_bus()
    second = machine.ledd(*flags, config=RED_AT_START.replace("color=red", "color=blue"))
    assert second.wait(PATIENCE) == 1 and "another ledd" in second.log()
    assert machine.chip.lit() == RED and first.poll() is None


def test_a_name_that_is_taken_ends_the_wait_before_any_chip_is_touched(machine):
    owner = Client(machine.start_bus())
    owner.send(message_bus.RequestName(NAME))
    ledd = machine.ledd("--wait-for-bus")
    assert ledd.wait(PATIENCE) == 1 and "another ledd" in ledd.log()
    # Only a bus that is slow to answer lets ledd start first.
    assert machine.chip.lit() == {} or "waiting for" in ledd.log()


def test_waiting_leaks_no_descriptors(machine, folder):
    with socket.socket(socket.AF_UNIX) as rude:
        rude.bind(f"{folder}/bus")
        rude.listen()
        rude.settimeout(PATIENCE)
        ledd = machine.ledd("--wait-for-bus")
        until(machine.chip.lit, RED)

        def sockets_at_next_try():
            with rude.accept()[0] as connection:
                connection.recv(1)
                links = pathlib.Path(f"/proc/{ledd.pid}/fd").iterdir()
                return sum(os.path.realpath(link).count("socket:") for link in links)

        counts = [sockets_at_next_try() for _ in range(5)]
        # A count may be taken before or after the connection's descriptor is copied.
        assert counts[-1] <= counts[1] + 1
