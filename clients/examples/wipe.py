#!/usr/bin/python3
"""Streams a wipe of colour to a light, over D-Bus alone. Needs python3-jeepney.

Usage: wipe.py LIGHT
"""

import os
import sys
import time

from jeepney import DBusAddress, Properties, new_method_call  # type: ignore
from jeepney.io.blocking import open_dbus_connection  # type: ignore
from jeepney.wrappers import unwrap_msg  # type: ignore

CYAN, BLACK = b"\x00\xff\xff", b"\x00\x00\x00"


def main(name: str) -> None:
    path = "/org/ledd/Ledd1/light/" + name.replace("-", "_")
    light = DBusAddress(path, "org.ledd.Ledd1", "org.ledd.Ledd1.Light")
    kind = "SESSION" if os.environ.get("LEDD_BUS") == "session" else "SYSTEM"

    with open_dbus_connection(kind, enable_fds=True) as bus:
        [(_, count)] = unwrap_msg(bus.send_and_get_reply(Properties(light).get("PixelCount")))
        call = new_method_call(light, "OpenStream", "a{sv}", ({"priority": ("u", 60)},))
        [descriptor] = unwrap_msg(bus.send_and_get_reply(call))

        # Each packet is a frame, and closing the socket gives the light back.
        with descriptor.to_socket() as stream:
            for lit in range(1, count + 1):
                stream.send(CYAN * lit + BLACK * (count - lit))
                time.sleep(1 / count)


if __name__ == "__main__":
    main(sys.argv[1])
