#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Drive a serial Adalight strip. Usage: ledc drive DEVICE | adalight.py /dev/ttyUSB0"""

import select
import sys
import termios
import tty

with open(sys.argv[1], "wb") as port:
    tty.setraw(port.fileno())
    settings = termios.tcgetattr(port)
    settings[4] = settings[5] = termios.B115200
    termios.tcsetattr(port, termios.TCSANOW, settings)

    while line := sys.stdin.readline():
        rgb = bytes.fromhex(line)
        high, low = divmod(len(rgb) // 3 - 1, 256)
        # Many strips go dark after 15 s of silence, so repeat the frame until there is a new one.
        while True:
            port.write(b"Ada" + bytes([high, low, high ^ low ^ 0x55]) + rgb)
            port.flush()
            termios.tcdrain(port)
            if select.select([sys.stdin], [], [], 5)[0]:
                break
