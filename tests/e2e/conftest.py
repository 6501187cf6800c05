import pathlib
import tempfile

import pytest

pytest.register_assert_rewrite("board", "harness")

from board import Board  # noqa: E402
from harness import Bus, Daemon  # noqa: E402


@pytest.fixture
def folder():
    """A scratch folder whose path is short enough for a socket."""
    with tempfile.TemporaryDirectory(prefix="ledd-") as path:
        yield pathlib.Path(path)


@pytest.fixture
def bus(folder):
    private = Bus(folder)
    yield private
    private.close()


@pytest.fixture
def start(bus, folder):
    """start(CONFIG_TEXT, FLAG..., simulate=True) runs ledd until the test ends."""
    daemons = []

    def run(config, *flags, **keywords):
        daemons.append(Daemon(bus, folder, config, *flags, **keywords))
        daemons[-1].start()
        return daemons[-1]

    yield run
    for daemon in daemons:
        daemon.close()
        if daemon.process and daemon.process.returncode is None:
            daemon.stop()


@pytest.fixture
def board(folder, start):
    """Chips under a fake kernel; board.start(CONFIG_TEXT, FLAG...) runs ledd on them."""
    fake = Board(folder, start)
    yield fake
    fake.close()
