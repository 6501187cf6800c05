"""The fake kernel's device events."""

import contextlib
import socket


def uevent(board, action, subsystem, name, forged=False, **more):
    """Tell every ledd on the board, as the kernel would; or, if forged, as a program would."""
    path = f"/devices/virtual/{subsystem}/{name}"
    keys = f"ACTION={action}\0DEVPATH={path}\0SUBSYSTEM={subsystem}\0SEQNUM=1\0"
    keys += "".join(f"{key}={value}\0" for key, value in more.items())
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
        if forged:
            sender.bind("")
        for listener in board.root.glob("uevent-*"):
            with contextlib.suppress(ConnectionRefusedError, FileNotFoundError):
                sender.sendto(f"{action}@{path}\0{keys}".encode(), str(listener))
