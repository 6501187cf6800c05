/* SPDX-License-Identifier: MIT */
/*
 * Each universe shows the source with the highest priority, and among equals stays with the one
 * that it has. The levels of the other sources are kept, so that one can take over at once.
 *
 * Senders' sync packets often go where a receiver cannot hear them, so they are not used. A frame
 * is complete when every universe that is being sent has come. It is also shown when a universe
 * comes for the second time, or when the others are E131_FRAME_WAIT late.
 */
#include "net/pixels/e131.h"

#include "base/memory.h"

/* Offsets in a packet. Each of its three layers starts with its length. */
enum {
	AT_ROOT = 16,
	AT_ROOT_VECTOR = 18,
	AT_ID = 22,
	AT_FRAMING = 38,
	AT_FRAMING_VECTOR = 40,
	AT_PRIORITY = 108,
	AT_SEQUENCE = 111,
	AT_OPTIONS = 112,
	AT_UNIVERSE = 113,
	AT_DMP = 115,
	AT_DMP_VECTOR = 117,
	AT_COUNT = 123,
	AT_START_CODE = 125,
	AT_LEVELS = 126,
};

#define ROOT_VECTOR_DATA 4
#define ROOT_VECTOR_EXTENDED 8 /* sync and discovery */
#define FRAMING_VECTOR_DATA 2
#define OPTION_PREVIEW 0x80
#define OPTION_TERMINATED 0x40
#define MAX_PRIORITY 200

/* A packet this far behind the last is late. One further behind is from a restarted source. */
#define LATE_WINDOW 20
#define MAX_SOURCES 8 /* of one universe */
/* While only a source that is not shown sends, the frame is repeated to keep the stream alive. */
#define REPEAT_INTERVAL (50 * MSEC)

struct source {
	uint8_t id[E131_ID_SIZE];
	struct in6_addr address; /* some products give all their units the same id */
	usec_t gone_at;
	uint8_t priority, sequence;
	uint8_t levels[E131_CHANNELS];
};

struct e131_universe {
	struct source *sources;
	size_t n_sources;
	size_t shown; /* an index into the sources */
	usec_t expected_until;
	bool arrived; /* since the last frame */
};

static enum packet_verdict check_lengths(const uint8_t *bytes, size_t size)
{
	static const size_t layers[] = { AT_ROOT, AT_FRAMING, AT_DMP };
	size_t count = read_be16(bytes + AT_COUNT), end = AT_START_CODE + count;

	if (count == 0 || count > 1 + E131_CHANNELS)
		return PACKET_MALFORMED;
	if (size < end)
		return PACKET_SHORT;
	FOREACH(layer, layers, ARRAY_SIZE(layers)) {
		unsigned word = read_be16(bytes + *layer);
		size_t layer_end = *layer + (word & 0x0fff);

		if (word >> 12 != 7 || layer_end < end || layer_end > size)
			return PACKET_MALFORMED;
	}
	return PACKET_VALID;
}

enum packet_verdict e131_parse(const uint8_t *bytes, size_t size, struct e131_packet *ret)
{
	static const uint8_t preamble[AT_ROOT] = "\0\x10\0\0ASC-E1.17";
	static const uint8_t dmp[] = { 0x02, 0xa1, 0, 0, 0, 1 };
	enum packet_verdict verdict;

	if (size < AT_FRAMING)
		return PACKET_SHORT;
	if (memcmp(bytes, preamble, sizeof(preamble)) != 0)
		return PACKET_MALFORMED;
	if (read_be32(bytes + AT_ROOT_VECTOR) == ROOT_VECTOR_EXTENDED)
		return PACKET_IGNORED;
	if (size < AT_LEVELS)
		return PACKET_SHORT;
	if (size > AT_LEVELS + E131_CHANNELS)
		return PACKET_HUGE;

	*ret = (struct e131_packet){
		.id = bytes + AT_ID,
		.levels = bytes + AT_LEVELS,
		.universe = read_be16(bytes + AT_UNIVERSE),
		.priority = bytes[AT_PRIORITY],
		.sequence = bytes[AT_SEQUENCE],
		.terminated = bytes[AT_OPTIONS] & OPTION_TERMINATED,
	};
	if (read_be32(bytes + AT_ROOT_VECTOR) != ROOT_VECTOR_DATA ||
	    read_be32(bytes + AT_FRAMING_VECTOR) != FRAMING_VECTOR_DATA ||
	    memcmp(bytes + AT_DMP_VECTOR, dmp, sizeof(dmp)) != 0 || ret->priority > MAX_PRIORITY ||
	    ret->universe == 0 || ret->universe > E131_LAST_UNIVERSE)
		return PACKET_MALFORMED;
	if (bytes[AT_OPTIONS] & OPTION_PREVIEW)
		return PACKET_IGNORED;
	if (ret->terminated)
		return PACKET_VALID;

	verdict = check_lengths(bytes, size);
	if (verdict != PACKET_VALID)
		return verdict;
	ret->n_levels = read_be16(bytes + AT_COUNT) - 1;
	return bytes[AT_START_CODE] == 0 ? PACKET_VALID : PACKET_IGNORED;
}

void e131_clear(struct e131 *e131)
{
	if (e131->channels)
		memset(e131->channels, 0, e131->n_channels);
	FOREACH(universe, e131->universes, e131->n_universes)
		universe->arrived = false;
	e131->deadline = NEVER;
	e131->last_packet = NEVER;
}

void e131_resize(struct e131 *e131, size_t n_pixels)
{
	FOREACH(universe, e131->universes, e131->n_universes)
		free(universe->sources);
	free(TAKE(e131->universes));
	free(TAKE(e131->channels));
	e131->n_universes = 0;
	e131->n_channels = n_pixels * FRAME_PIXEL_SIZE;
	if (n_pixels > 0) {
		e131->n_universes =
			MIN(howmany(e131->first_offset + e131->n_channels, e131->universe_size),
			    E131_LAST_UNIVERSE + 1 - e131->first_universe);
		e131->universes = NEW(struct e131_universe, e131->n_universes);
		e131->channels = NEW(uint8_t, e131->n_channels);
	}
	e131_clear(e131);
}

bool e131_has_universe(const struct e131 *e131, unsigned universe)
{
	return universe >= e131->first_universe &&
	       universe - e131->first_universe < e131->n_universes;
}

static struct source *find_source(const struct e131_universe *universe,
				  const struct e131_packet *packet, const struct in6_addr *sender,
				  usec_t now)
{
	FOREACH(source, universe->sources, universe->n_sources)
		if (now < source->gone_at && memcmp(source->id, packet->id, E131_ID_SIZE) == 0 &&
		    memcmp(&source->address, sender, sizeof(*sender)) == 0)
			return source;
	return NULL;
}

/* NULL if there are too many sources, and none has a lower priority than the new one. */
static struct source *find_room(struct e131_universe *universe, uint8_t priority, usec_t now)
{
	struct source *lowest = NULL;

	FOREACH(source, universe->sources, universe->n_sources) {
		if (now >= source->gone_at)
			return source;
		if (source->priority < (lowest ? lowest->priority : priority))
			lowest = source;
	}
	if (universe->n_sources < MAX_SOURCES)
		return APPEND(universe->sources, universe->n_sources);
	return lowest;
}

/* Returns the source's entry, or NULL if the packet is to be dropped. */
static struct source *update_source(struct e131_universe *universe,
				    const struct e131_packet *packet, const struct in6_addr *sender,
				    usec_t now)
{
	struct source *source = find_source(universe, packet, sender, now);

	if (packet->terminated) {
		if (source)
			source->gone_at = 0;
		return source;
	}
	if (source && (uint8_t)(source->sequence - packet->sequence) < LATE_WINDOW)
		return NULL;
	if (!source)
		source = find_room(universe, packet->priority, now);
	if (!source)
		return NULL;

	*source = (struct source){ .address = *sender,
				   .gone_at = now + E131_SOURCE_TIMEOUT,
				   .priority = packet->priority,
				   .sequence = packet->sequence };
	memcpy(source->id, packet->id, E131_ID_SIZE);
	memcpy(source->levels, packet->levels, packet->n_levels);
	return source;
}

/* NULL if the universe has no source. */
static const struct source *choose_source(struct e131_universe *universe, usec_t now)
{
	const struct source *best = NULL;

	for (size_t i = 0; i < universe->n_sources; i++) {
		const struct source *source =
			&universe->sources[(universe->shown + i) % universe->n_sources];

		if (now < source->gone_at && (!best || source->priority > best->priority))
			best = source;
	}
	if (best)
		universe->shown = (size_t)(best - universe->sources);
	return best;
}

static bool has_source(const struct e131 *e131, usec_t now)
{
	FOREACH(universe, e131->universes, e131->n_universes)
		FOREACH(source, universe->sources, universe->n_sources)
			if (now < source->gone_at)
				return true;
	return false;
}

static bool is_complete(const struct e131 *e131, usec_t now)
{
	FOREACH(universe, e131->universes, e131->n_universes)
		if (!universe->arrived && now < universe->expected_until)
			return false;
	return true;
}

void e131_finish_frame(struct e131 *e131, usec_t now, uint8_t *frame)
{
	memcpy(frame, e131->channels, e131->n_channels);
	FOREACH(universe, e131->universes, e131->n_universes)
		universe->arrived = false;
	e131->deadline = NEVER;
	e131->last_frame = now;
}

/* After a silence it is not known which universes will come, so all are expected at first. */
static void note_packet(struct e131 *e131, usec_t now)
{
	if (e131->last_packet == NEVER || now - e131->last_packet >= E131_SOURCE_TIMEOUT)
		FOREACH(universe, e131->universes, e131->n_universes)
			universe->expected_until = now + E131_SOURCE_TIMEOUT;
	e131->last_packet = now;
}

static void store_levels(struct e131 *e131, size_t index, const struct source *source)
{
	static const uint8_t dark[E131_CHANNELS];

	copy_overlap(e131->channels, e131->n_channels,
		     (int64_t)index * e131->universe_size - e131->first_offset,
		     source ? source->levels : dark, e131->universe_size);
}

enum e131_outcome e131_receive(struct e131 *e131, const struct e131_packet *packet,
			       const struct in6_addr *sender, usec_t now, uint8_t *frame)
{
	size_t index = packet->universe - e131->first_universe;
	const struct source *before, *source, *best;
	struct e131_universe *universe;
	bool news, written = false;

	if (!e131_has_universe(e131, packet->universe))
		return E131_DROPPED;
	universe = &e131->universes[index];
	before = choose_source(universe, now);
	source = update_source(universe, packet, sender, now);
	if (!source)
		return E131_DROPPED;
	if (packet->terminated && !has_source(e131, now))
		return E131_ENDED;

	note_packet(e131, now);
	best = choose_source(universe, now);
	news = packet->terminated ? source == before : source == best;
	if (news && universe->arrived) {
		e131_finish_frame(e131, now, frame);
		written = true;
	}
	store_levels(e131, index, best);
	universe->arrived |= news;
	universe->expected_until = best ? best->gone_at : 0;

	if (news && is_complete(e131, now)) {
		e131_finish_frame(e131, now, frame);
		written = true;
	} else if (news || now - e131->last_frame >= REPEAT_INTERVAL) {
		e131->deadline = MIN(e131->deadline, now + E131_FRAME_WAIT);
	}
	return written ? E131_FRAME : E131_STORED;
}
