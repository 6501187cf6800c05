# SPDX-License-Identifier: MIT
# Turns the kernel's GPIO trace into an ET6224R's frames, such as [40][c0 00 04]. STB, CLK and DIO
# are lines 1 to 3 of the chip whose first global number is `base`.
BEGIN { stb = 1; clk = 2; dio = 3; level[stb] = level[clk] = level[dio] = 1 }
NF < 4 { next }

function set(line, value) {
	if (line == stb && value != level[stb]) {
		printf "%s", value ? "]" : "["
		bits = byte = 0
	}
	if (line == clk && value && !level[clk] && !level[stb]) {
		byte += level[dio] * 2 ^ (bits++ % 8)
		if (bits % 8 == 0) {
			printf "%s%02x", (bits > 8 ? " " : ""), byte
			byte = 0
		}
	}
	level[line] = value
}

$(NF - 3) == "gpio_value:" && $(NF - 1) == "set" { set($(NF - 2) - base, $NF + 0) }

# Open drain: an input is pulled up, and an output is low.
$(NF - 3) == "gpio_direction:" && $(NF - 2) - base == dio { set(dio, $(NF - 1) == "in") }
