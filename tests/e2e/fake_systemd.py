"""A stand-in for systemd on the private bus, with the habits that a client can get wrong."""

import contextlib
import threading

from harness import Client
from jeepney import DBusAddress, HeaderFields, MessageType, new_error, new_method_return, new_signal
from jeepney.bus_messages import message_bus

NAME = "org.freedesktop.systemd1"
ROOT = "/org/freedesktop/systemd1"
MANAGER = DBusAddress(ROOT, interface=f"{NAME}.Manager")


def path_of(unit):
    return f"{ROOT}/unit/" + "".join(c if c.isalnum() else f"_{ord(c):02x}" for c in unit)


class Systemd(Client):
    """`units` maps names to states. Only those that are not inactive stay loaded."""

    def __init__(self, bus, units, aliases=()):
        super().__init__(bus)
        self.units, self.aliases = dict(units), dict(aliases)
        self.subscribed = self.closing = False
        self.lock = threading.RLock()
        self.calls = []
        self.connection.send(message_bus.RequestName(NAME))
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def serve(self):
        while not self.closing:
            with contextlib.suppress(TimeoutError):
                call = self.connection.receive(timeout=0.05)
                if call.header.message_type == MessageType.method_call:
                    with self.lock:
                        self.connection.send(self.answer(call))

    def answer(self, call):
        member, path = (call.header.fields[key] for key in (HeaderFields.member, HeaderFields.path))
        self.calls.append(member)
        if member == "Subscribe":
            self.subscribed = call.header.fields[HeaderFields.sender]
            return new_method_return(call)
        if member == "LoadUnit":
            name = self.aliases.get(call.body[0], call.body[0])
            return new_method_return(call, "o", (path_of(name),))
        if member == "ListUnitsByPatterns":
            rows = [
                (name, "", "loaded", state, "", "", path_of(name), 0, "", "/")
                for name, state in self.units.items()
                if name in call.body[1] and state != "inactive"
            ]
            return new_method_return(call, "a(ssssssouso)", (rows,))
        if member == "Get":
            return new_method_return(call, "v", (self.get(path, call.body[1]),))
        return new_error(call, "org.freedesktop.DBus.Error.UnknownMethod")

    def get(self, path, key):
        if key == "NFailedUnits":
            return "u", list(self.units.values()).count("failed")
        name = next((name for name in self.units if path_of(name) == path), None)
        if key == "LoadState":
            return "s", "loaded" if name else "not-found"
        if self.units.get(name) == "inactive":
            self.emit(MANAGER, "UnitNew", "so", name, path)
        return "s", self.units.get(name, "inactive")

    def emit(self, address, member, signature, *body):
        if self.subscribed:
            self.connection.send(new_signal(address, member, signature, body))

    def announce(self, path, kind, key):
        address = DBusAddress(path, interface="org.freedesktop.DBus.Properties")
        changed = {"Other": ("as", ["x"]), key: self.get(path, key)}
        self.emit(address, "PropertiesChanged", "sa{sv}as", f"{NAME}.{kind}", changed, [])

    def set(self, name, state):
        with self.lock:
            loaded = self.units.get(name, "inactive") != "inactive"
            self.units[name] = state
            if loaded:
                self.announce(path_of(name), "Unit", "ActiveState")
            else:
                self.emit(MANAGER, "UnitNew", "so", name, path_of(name))
            self.announce(ROOT, "Manager", "NFailedUnits")

    def reload(self, units):
        with self.lock:
            self.emit(MANAGER, "Reloading", "b", True)
            self.units = dict(units)
            self.emit(MANAGER, "Reloading", "b", False)

    def close(self):
        self.closing = True
        self.thread.join()
        super().close()
