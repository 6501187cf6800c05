#!/usr/bin/python3
"""Blinks the light "status" three times, and waits for the end. Needs python3-jeepney."""

import os

from jeepney import DBusAddress, MatchRule, message_bus, new_method_call  # type: ignore
from jeepney.io.blocking import open_dbus_connection  # type: ignore
from jeepney.wrappers import unwrap_msg  # type: ignore

PATH = "/org/ledd/Ledd1/light/status"
light = DBusAddress(PATH, "org.ledd.Ledd1", "org.ledd.Ledd1.Light")
bus = open_dbus_connection("SESSION" if os.environ.get("LEDD_BUS") == "session" else "SYSTEM")

# Listen first, since a short layer can end before the answer has been read.
rule = MatchRule(type="signal", member="LayerEnded", path=PATH)
rule.add_arg_condition(1, "mail")
bus.send_and_get_reply(message_bus.AddMatch(rule))

with bus.filter(rule, bufsize=100) as signals:
    options = {"name": ("s", "mail"), "period": ("u", 200), "repeat": ("u", 3)}
    call = new_method_call(light, "Play", "sa{sv}", ("blink", options))
    [layer] = unwrap_msg(bus.send_and_get_reply(call))
    ended = None
    while ended != layer["id"][1]:
        ended, name, reason = bus.recv_until_filtered(signals).body
print(reason)
