/* SPDX-License-Identifier: MIT */
/* cc set-color.c $(pkg-config --cflags --libs ledd) */
#include <ledd.h>
#include <stdio.h>

int main(void)
{
	struct ledd *ledd = ledd_new(LEDD_BUS_DEFAULT);
	int r = ledd_set(ledd, "status", "orange", NULL);

	if (r < 0)
		fprintf(stderr, "%s\n", ledd_error(ledd));
	ledd_free(ledd);
	return r < 0;
}
