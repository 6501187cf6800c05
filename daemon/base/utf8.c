/* SPDX-License-Identifier: MIT */
#include "base/utf8.h"

#include <string.h>

uint32_t utf8_next(const char **text)
{
	static const uint32_t least[] = { 0, 0x80, 0x800, 0x10000 };
	const unsigned char *bytes = (const unsigned char *)(*text)++;
	unsigned more = (bytes[0] >= 0xc0) + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
	uint32_t character = bytes[0] & (0x3fU >> more);

	if (bytes[0] < 0x80)
		return bytes[0];
	if (more == 0 || bytes[0] > 0xf4)
		return UTF8_INVALID;

	for (unsigned i = 1; i <= more; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return UTF8_INVALID;
		character = character << 6 | (bytes[i] & 0x3f);
	}
	if (character < least[more] || character > 0x10ffff || (character & ~0x7ffU) == 0xd800)
		return UTF8_INVALID;

	*text += more;
	return character;
}

bool utf8_is_printable(uint32_t character)
{
	static const uint32_t hidden[][2] = {
		{ 0x00, 0x1f },	    { 0x7f, 0x9f },	/* controls */
		{ 0x2028, 0x202e }, { 0x2066, 0x2069 }, /* line breaks, writing direction */
		{ 0xfdd0, 0xfdef },			/* noncharacters */
	};

	for (size_t i = 0; i < ARRAY_SIZE(hidden); i++)
		if (character >= hidden[i][0] && character <= hidden[i][1])
			return false;
	return (character & 0xfffe) != 0xfffe;
}

void utf8_copy_printable(char *to, size_t size, const char *from)
{
	while (*from) {
		const char *start = from;
		bool printable = utf8_is_printable(utf8_next(&from));
		size_t length = printable ? (size_t)(from - start) : 1;

		if (length >= size)
			break;
		memcpy(to, printable ? start : "?", length);
		to += length;
		size -= length;
	}
	*to = '\0';
}
