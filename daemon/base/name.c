/* SPDX-License-Identifier: MIT */
#include "base/name.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define LONGEST_COMPARED 48

static int fold(char c)
{
	return c == '_' ? '-' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

int name_compare(const char *a, const char *b)
{
	while (*a && (*a == *b || fold(*a) == fold(*b)))
		a++, b++;
	return (unsigned char)fold(*a) - (unsigned char)fold(*b);
}

bool name_equal(const char *a, const char *b)
{
	return name_compare(a, b) == 0;
}

/* Steps over the u of "colour". */
static const char *skip_british_u(const char *key, const char *at)
{
	return at + (fold(*at) == 'u' && at - key >= 4 && strncasecmp(at - 4, "colour", 6) == 0);
}

bool key_equal_in_full(const char *a, const char *b)
{
	const char *x = a, *y = b;

	if (strcmp(a, b) == 0)
		return true;
	while (*x && fold(*x) == fold(*y)) {
		x = skip_british_u(a, x + 1);
		y = skip_british_u(b, y + 1);
	}
	return !*x && !*y;
}

int name_check(const char *name, struct error *error)
{
	size_t length = 0;

	while ((isascii(name[length]) && isalnum(name[length])) || fold(name[length]) == '-')
		length++;
	if (name[length] || length == 0 || length > LIMIT_NAME)
		return error_set(error, -EINVAL,
				 "'%.64s' is not a name: use 1 to %d of A-Z a-z 0-9 _ -", name,
				 LIMIT_NAME);
	return 0;
}

void name_copy(char to[NAME_SIZE], const char *from)
{
	size_t length = strnlen(from, LIMIT_NAME);

	memmove(to, from, length);
	to[length] = '\0';
}

/* How many letters must be added, dropped, changed or swapped to get from one to the other. */
static unsigned edit_distance(const char *a, const char *b)
{
	size_t n = strnlen(a, LONGEST_COMPARED), m = strnlen(b, LONGEST_COMPARED);
	uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];

	for (size_t i = 0; i <= n; i++) {
		for (size_t j = 0; j <= m; j++) {
			int best = (int)(i + j);

			if (i > 0 && j > 0) {
				best = cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1]));
				best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
			}
			if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
			    fold(a[i - 2]) == fold(b[j - 1]))
				best = MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = (uint8_t)best;
		}
	}
	return cost[n][m];
}

void spelling_offer(struct spelling *spelling, const char *choice)
{
	unsigned distance = edit_distance(spelling->word, choice);
	size_t used = strlen(spelling->list), room = sizeof(spelling->list) - used;
	size_t length = strlen(spelling->word);

	/* "temp" is nearer to "temperature" than to "time". */
	if (length >= 4 && strncasecmp(spelling->word, choice, length) == 0)
		distance = MIN(distance, 1);
	if (!spelling->nearest || distance < spelling->distance) {
		spelling->nearest = choice;
		spelling->distance = distance;
	}
	if (strlen(choice) + 2 >= room)
		spelling->list_full = true;
	if (!spelling->list_full)
		snprintf(spelling->list + used, room, "%s%s", used ? ", " : "", choice);
	spelling->count++;
}

/*
 * A number that looks like the right one may be far from it: -90 is not 90, and an FD650 is not an
 * FD628. Another maker's part has other letters in front.
 */
static bool is_other_number(const char *word, const char *choice)
{
	const char *a = strpbrk(word, DIGITS), *b = strpbrk(choice, DIGITS);

	if (b && (b == choice || fold(*word) != fold(*choice)))
		return true;
	while (a && b && *a == *b) {
		a = strpbrk(a + 1, DIGITS);
		b = strpbrk(b + 1, DIGITS);
	}
	return b || (a && strpbrk(choice, DIGITS));
}

bool spelling_is_near(const struct spelling *spelling)
{
	return spelling->count > 0 && spelling->distance <= MAX(strlen(spelling->nearest) / 3, 1) &&
	       !is_other_number(spelling->word, spelling->nearest);
}

void spelling_advise(const struct spelling *spelling, struct error *error)
{
	if (spelling->count == 0)
		error_append(error, "; there is none");
	else if (spelling_is_near(spelling))
		error_append(error, "; did you mean '%s'?", spelling->nearest);
	else
		error_append(error, "; choose from %s%s", spelling->list,
			     spelling->list_full ? ", ..." : "");
}

int spelling_fail(const struct spelling *spelling, const char *what, struct error *error)
{
	error_format(error, NULL, "unknown %s '%.64s'", what, spelling->word);
	spelling_advise(spelling, error);
	return error_in_word(error, -EINVAL, spelling->word);
}
