"""A stand-in for logind on the private bus, which announces sleep and grants its locks."""

import collections
import os
import select

from harness import PATIENCE, Client
from jeepney import DBusAddress, MatchRule, new_method_return, new_signal
from jeepney.bus_messages import message_bus

LOGIND = DBusAddress("/org/freedesktop/login1", interface="org.freedesktop.login1.Manager")


class Logind(Client):
    def __init__(self, bus):
        super().__init__(bus)
        self.calls = collections.deque()
        self.filter = self.connection.filter(MatchRule(member="Inhibit"), queue=self.calls)
        self.send(message_bus.RequestName("org.freedesktop.login1"))

    def grant_lock(self):
        call = self.connection.recv_until_filtered(self.calls, timeout=PATIENCE)
        assert (call.body[0], call.body[3]) == ("sleep", "delay")
        self.lock, theirs = os.pipe()
        self.connection.send(new_method_return(call, "h", (theirs,)))
        os.close(theirs)

    def sleep(self):
        self.connection.send(new_signal(LOGIND, "PrepareForSleep", "b", (True,)))
        assert select.select([self.lock], [], [], PATIENCE)[0], "the lock is still held"
        os.close(self.lock)

    def wake(self):
        self.connection.send(new_signal(LOGIND, "PrepareForSleep", "b", (False,)))
        self.grant_lock()
