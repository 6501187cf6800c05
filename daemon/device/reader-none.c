/* SPDX-License-Identifier: MIT */
/* For a build without the driver `external`, in which no device has a reader. */
#include "device/reader.h"

struct reader *reader_new(struct loop *loop, struct mailbox *mailbox, const char *name, int news_fd)
{
	return NULL;
}

void reader_free(struct reader *reader)
{
}

void reader_serve(struct reader *reader)
{
}

int reader_open(struct reader *reader, const struct owner *owner, struct error *error)
{
	return error_set(error, -EOPNOTSUPP, "this ledd was built without the driver external");
}

void reader_describe_owner(struct reader *reader, const struct owner *owner)
{
}
