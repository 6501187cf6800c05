/* SPDX-License-Identifier: MIT */
/* DDP and E1.31, from bytes to frames, with the time stepped by hand. */
#include <stdio.h>

#include "net/pixels/ddp.h"
#include "net/pixels/e131.h"
#include "unit/unit.h"

#define START (100 * SEC)
#define TERMINATED 0x40

struct bytes {
	uint8_t data[700];
	size_t size;
};

static struct bytes hex(const char *text)
{
	struct bytes bytes = { 0 };

	for (int used; sscanf(text, " %2hhx%n", &bytes.data[bytes.size], &used) == 1; text += used)
		bytes.size++;
	return bytes;
}

static uint8_t frame[12];

#define assert_frame(text) \
	do { \
		const struct bytes expected_ = hex(text); \
		assert_memory_equal(frame, expected_.data, expected_.size); \
	} while (0)

static enum packet_verdict judge_ddp(const char *text)
{
	const struct bytes bytes = hex(text);

	return ddp_parse(bytes.data, bytes.size, &(struct ddp_packet){ 0 });
}

static bool feed_ddp(struct ddp *ddp, const char *text, usec_t now)
{
	const struct bytes bytes = hex(text);
	struct ddp_packet packet;

	assert_int_equal(ddp_parse(bytes.data, bytes.size, &packet), PACKET_VALID);
	return ddp_receive(ddp, &packet, now, frame);
}

static struct ddp make_ddp(uint32_t first_offset)
{
	struct ddp ddp = { first_offset, DDP_USUAL_TIMEOUT };

	ddp_resize(&ddp, 2);
	memset(frame, 0xee, sizeof(frame));
	return ddp;
}

static void ddp_takes_the_header_of_each_sender(void **state)
{
	static const char *const packets[] = {
		"41 02 0b 01 00000000 0006 ff8000 010203",	    /* LedFx, HyperHDR, WLED */
		"41 00 8b 01 00000000 0006 ff8000 010203",	    /* Hyperion */
		"41 0f 01 01 00000000 0006 ff8000 010203",	    /* both before 2026 */
		"41 01 00 01 00000000 0006 ff8000 010203",	    /* xLights, FPP */
		"01 00 01 00 00000000 0006 ff8000 010203",	    /* version 0 */
		"51 00 0b ff 00000000 0006 aabbccdd ff8000 010203", /* a timecode */
		"41 00 1b 01 00000000 0008 ff800000 00010201",	    /* RGBW */
		"41 00 9b 01 00000000 0008 ff800000 00010201",	    /* RGBW from Hyperion */
		"41 00 0b 01 00000000 0009 ff8000 010203 040506",   /* more pixels than there are */
	};

	for (size_t i = 0; i < ARRAY_SIZE(packets); i++) {
		struct ddp ddp = make_ddp(0);

		assert_true(feed_ddp(&ddp, packets[i], START));
		assert_frame("ff8000 010203 ee");
		ddp_resize(&ddp, 0);
	}
}

static void ddp_drops_what_is_not_pixels(void **state)
{
	assert_int_equal(judge_ddp("41 00 0b 01 00000000 00"), PACKET_SHORT);
	assert_int_equal(judge_ddp("41 00 0b 01 00000000 0003 ffff"), PACKET_SHORT);
	assert_int_equal(judge_ddp("51 00 0b 01 00000000 0003 ffffff"), PACKET_SHORT);
	assert_int_equal(judge_ddp("81 00 0b 01 00000000 0003 ffffff"), PACKET_MALFORMED);
	assert_int_equal(judge_ddp("43 00 0b 01 00000000 0003 ffffff"), PACKET_IGNORED);
	assert_int_equal(judge_ddp("45 00 0b 01 00000000 0003 ffffff"), PACKET_IGNORED);
	assert_int_equal(judge_ddp("49 00 0b 01 00000000 0003 ffffff"), PACKET_IGNORED);
	assert_int_equal(judge_ddp("41 00 0b f6 00000000 0003 ffffff"), PACKET_IGNORED);
	assert_int_equal(judge_ddp("41 00 0b fa 00000000 0003 ffffff"), PACKET_IGNORED);
	assert_int_equal(judge_ddp("41 00 0b fb 00000000 0003 ffffff"), PACKET_IGNORED);
}

static void ddp_shows_each_packet_unless_the_sender_pushes(void **state)
{
	struct ddp ddp = make_ddp(0);

	assert_true(feed_ddp(&ddp, "40 03 0b 01 00000000 0003 111111", START));
	assert_true(feed_ddp(&ddp, "41 03 0b 01 00000003 0003 222222", START));
	assert_false(feed_ddp(&ddp, "40 03 0b 01 00000000 0003 333333", START));
	assert_frame("111111 222222");
	assert_true(feed_ddp(&ddp, "41 00 00 01 00000000 0000", START));
	assert_frame("333333 222222");
	assert_true(feed_ddp(&ddp, "40 00 0b 01 00000003 0003 444444", START + DDP_USUAL_TIMEOUT));
	assert_frame("333333 444444");
	ddp_resize(&ddp, 0);
}

static void ddp_takes_only_its_own_channels(void **state)
{
	struct ddp ddp = make_ddp(0x100);

	assert_false(feed_ddp(&ddp, "41 00 0b 01 000000fd 0003 111111", START));
	assert_false(feed_ddp(&ddp, "41 00 0b 01 00000106 0003 111111", START));
	assert_false(feed_ddp(&ddp, "41 00 0b 01 ffffffff 0003 111111", START));
	assert_true(feed_ddp(&ddp, "41 00 0b 01 000000ff 0003 112233", START));
	assert_frame("223300 000000 ee");
	ddp_resize(&ddp, 0);
}

static void ddp_adds_white_without_wrapping(void **state)
{
	struct ddp ddp = make_ddp(0);

	assert_true(feed_ddp(&ddp, "41 00 0b 01 00000000 0006 ffffff ffffff", START));
	assert_false(feed_ddp(&ddp, "40 00 1b 01 00000000 0004 f0100020", START));
	assert_true(feed_ddp(&ddp, "41 00 00 01 00000000 0000", START));
	assert_frame("ff3020 000000");
	ddp_resize(&ddp, 0);
}

struct e131_fields {
	uint8_t source, address, priority, sequence, options;
	unsigned universe;
};

static void put_length(struct bytes *bytes, size_t at, size_t length)
{
	bytes->data[at] |= (uint8_t)(length >> 8);
	bytes->data[at + 1] = (uint8_t)length;
}

static struct bytes make_packet(const char *levels_text, struct e131_fields fields)
{
	struct bytes bytes = hex("0010 0000 4153432d45312e3137000000 7000 00000004");
	const struct bytes dmp = hex("7000 02 a1 0000 0001"), levels = hex(levels_text);

	bytes.size = 126 + levels.size;
	bytes.data[37] = fields.source;
	bytes.data[38] = 0x70;
	bytes.data[43] = 2;
	bytes.data[108] = fields.priority;
	bytes.data[111] = fields.sequence;
	bytes.data[112] = fields.options;
	put_length(&bytes, 113, fields.universe ? fields.universe : 1);
	memcpy(bytes.data + 115, dmp.data, dmp.size);
	memcpy(bytes.data + 126, levels.data, levels.size);
	put_length(&bytes, 16, bytes.size - 16);
	put_length(&bytes, 38, bytes.size - 38);
	put_length(&bytes, 115, bytes.size - 115);
	put_length(&bytes, 123, levels.size + 1);
	return bytes;
}

static enum e131_outcome feed_e131(struct e131 *e131, usec_t now, const char *levels,
				   struct e131_fields fields)
{
	const struct bytes bytes = make_packet(levels, fields);
	const struct in6_addr sender = { .s6_addr = { [15] = fields.address } };
	struct e131_packet packet;

	assert_int_equal(e131_parse(bytes.data, bytes.size, &packet), PACKET_VALID);
	return e131_receive(e131, &packet, &sender, now, frame);
}

#define expect(outcome, now, levels, ...) \
	assert_int_equal(feed_e131(&e131, now, levels, (struct e131_fields){ __VA_ARGS__ }), \
			 outcome)

static struct e131 make_e131(size_t n_pixels, unsigned universe_size, unsigned first_offset)
{
	struct e131 e131 = { 1, universe_size, first_offset };

	e131_resize(&e131, n_pixels);
	memset(frame, 0xee, sizeof(frame));
	return e131;
}

static void e131_checks_each_field(void **state)
{
	static const struct {
		size_t at;
		uint8_t byte;
		enum packet_verdict verdict;
	} changes[] = {
		{ 1, 0x11, PACKET_MALFORMED },	{ 4, 'a', PACKET_MALFORMED },
		{ 16, 0x00, PACKET_MALFORMED }, { 17, 0xff, PACKET_MALFORMED },
		{ 21, 8, PACKET_IGNORED },	{ 21, 5, PACKET_MALFORMED },
		{ 39, 0, PACKET_MALFORMED },	{ 43, 1, PACKET_MALFORMED },
		{ 108, 200, PACKET_VALID },	{ 108, 201, PACKET_MALFORMED },
		{ 109, 0xf9, PACKET_VALID },	{ 112, 0x80, PACKET_IGNORED },
		{ 112, 0x20, PACKET_VALID },	{ 113, 0xfa, PACKET_MALFORMED },
		{ 114, 0, PACKET_MALFORMED },	{ 118, 0xa2, PACKET_MALFORMED },
		{ 123, 2, PACKET_MALFORMED },	{ 124, 5, PACKET_SHORT },
		{ 124, 0, PACKET_MALFORMED },	{ 125, 0xdd, PACKET_IGNORED },
	};
	const struct bytes good = make_packet("010203", (struct e131_fields){ 0 });
	struct e131_packet packet;

	FOREACH(change, changes, ARRAY_SIZE(changes)) {
		struct bytes bytes = good;

		bytes.data[change->at] = change->byte;
		assert_int_equal(e131_parse(bytes.data, bytes.size, &packet), change->verdict);
	}
	for (size_t size = 0; size < good.size; size++)
		assert_int_equal(e131_parse(good.data, size, &packet), PACKET_SHORT);
	assert_int_equal(e131_parse(good.data, 639, &packet), PACKET_HUGE);
}

static void e131_drops_late_packets_of_each_source(void **state)
{
	struct e131 e131 = make_e131(1, 510, 0);

	expect(E131_FRAME, START, "01", .sequence = 255);
	expect(E131_FRAME, START, "02", .sequence = 1);
	expect(E131_DROPPED, START, "03", .sequence = 1);
	expect(E131_DROPPED, START, "03", .sequence = 256 + 1 - 19);
	assert_frame("020000");
	expect(E131_FRAME, START, "04", .sequence = 256 + 1 - 20);
	expect(E131_FRAME, START + E131_SOURCE_TIMEOUT, "05", .sequence = 256 + 1 - 20);
	expect(E131_FRAME, START + E131_SOURCE_TIMEOUT, "06", .sequence = 230, .source = 1,
	       .priority = 1);
	e131_resize(&e131, 0);
}

static void e131_shows_the_highest_source_and_of_equals_the_first(void **state)
{
	struct e131 e131 = make_e131(1, 510, 0);

	expect(E131_FRAME, START, "01", .priority = 100);
	expect(E131_STORED, START, "02", .priority = 100, .address = 1);
	expect(E131_FRAME, START, "03", .priority = 101, .source = 1);
	expect(E131_STORED, START + SEC, "04", .priority = 100, .address = 1, .sequence = 1);

	/* The lower source keeps the stream alive, with the levels of the higher one. */
	assert_int_equal(e131.deadline, START + SEC + E131_FRAME_WAIT);
	e131_finish_frame(&e131, e131.deadline, frame);
	assert_frame("03");
	expect(E131_FRAME, START + E131_SOURCE_TIMEOUT, "05", .priority = 100, .address = 1,
	       .sequence = 2);
	assert_frame("05");
	expect(E131_STORED, START + E131_SOURCE_TIMEOUT, "06", .priority = 100, .sequence = 1);
	e131_resize(&e131, 0);
}

static void e131_hands_over_when_a_stream_ends(void **state)
{
	struct e131 e131 = make_e131(1, 510, 0);

	expect(E131_FRAME, START, "01", .priority = 1);
	expect(E131_FRAME, START, "02", .priority = 2, .source = 1);
	expect(E131_DROPPED, START, "", .source = 2, .options = TERMINATED);
	expect(E131_FRAME, START, "ff", .priority = 2, .source = 1, .options = TERMINATED);
	assert_frame("01");
	expect(E131_ENDED, START, "", .options = TERMINATED);
	expect(E131_DROPPED, START, "", .options = TERMINATED);
	e131_resize(&e131, 0);
}

static void e131_makes_room_only_for_a_higher_source(void **state)
{
	struct e131 e131 = make_e131(1, 510, 0);

	expect(E131_FRAME, START, "01", .priority = 1);
	for (uint8_t source = 1; source < 8; source++)
		expect(E131_STORED, START, "02", .priority = 1, .source = source);
	expect(E131_DROPPED, START, "03", .priority = 1, .source = 8);
	expect(E131_FRAME, START, "04", .priority = 2, .source = 9);
	assert_frame("04");
	e131_resize(&e131, 0);
}

static void e131_gathers_the_universes_of_a_frame(void **state)
{
	struct e131 e131 = make_e131(3, 4, 1);
	usec_t later = START + 2 * SEC;

	expect(E131_DROPPED, START, "ff", .universe = 4);
	expect(E131_STORED, START, "08 09 ff", .universe = 3);
	expect(E131_STORED, START, "ff 01 02 03 ff", .universe = 1);
	expect(E131_FRAME, START, "04 05 06", .universe = 2);
	assert_frame("010203 040506 000809 ee");
	assert_int_equal(e131.deadline, NEVER);

	/* A packet is lost: the next frame's start shows this one, and does not mix with it. */
	expect(E131_STORED, later, "00 11", .universe = 1, .sequence = 1);
	assert_int_equal(e131.deadline, later + E131_FRAME_WAIT);
	expect(E131_FRAME, later, "00 21", .universe = 1, .sequence = 2);
	assert_frame("110000 040506 000809");

	/* Universes that are no longer sent are not waited for, and keep their levels. */
	expect(E131_FRAME, later + SEC, "00 31", .universe = 1, .sequence = 3);
	assert_frame("310000 040506 000809");
	assert_int_equal(e131.deadline, NEVER);
	e131_resize(&e131, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ddp_takes_the_header_of_each_sender),
		cmocka_unit_test(ddp_drops_what_is_not_pixels),
		cmocka_unit_test(ddp_shows_each_packet_unless_the_sender_pushes),
		cmocka_unit_test(ddp_takes_only_its_own_channels),
		cmocka_unit_test(ddp_adds_white_without_wrapping),
		cmocka_unit_test(e131_checks_each_field),
		cmocka_unit_test(e131_drops_late_packets_of_each_source),
		cmocka_unit_test(e131_shows_the_highest_source_and_of_equals_the_first),
		cmocka_unit_test(e131_hands_over_when_a_stream_ends),
		cmocka_unit_test(e131_makes_room_only_for_a_higher_source),
		cmocka_unit_test(e131_gathers_the_universes_of_a_frame),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
