/* SPDX-License-Identifier: MIT */
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "unit/unit.h"

static char directory[] = "/tmp/ledd-file-XXXXXX";
/* For each fsync(): 'f' for a file or 'd' for a directory, in capitals once "final" exists. */
static char syncs[8];

int fsync(int fd)
{
	struct stat status;

	assert_int_equal(fstat(fd, &status), 0);
	syncs[strlen(syncs)] = (access("final", F_OK) == 0 ? "FD" : "fd")[S_ISDIR(status.st_mode)];
	return 0;
}

static int commit(const char *text, const char *path, bool durable)
{
	FILE *stream = file_create("temporary");

	assert_non_null(stream);
	fputs(text, stream);
	return file_commit(stream, "temporary", path, durable);
}

static void a_durable_commit_syncs_the_file_then_renames_then_syncs_the_directory(void **state)
{
	assert_int_equal(commit("text", "final", true), 0);
	assert_string_equal(syncs, "fD");
	assert_int_equal(commit("text", "final", false), 0);
	assert_string_equal(syncs, "fD");
}

static void a_failed_commit_leaves_no_temporary_file(void **state)
{
	assert_int_equal(commit("text", "missing/final", false), -ENOENT);
	assert_int_equal(access("temporary", F_OK), -1);
}

static void text_is_cut_to_the_buffer_and_empty_on_failure(void **state)
{
	char text[4];

	assert_int_equal(commit("abcdef", "final", false), 0);
	assert_int_equal(file_read_text("final", text, sizeof(text)), 3);
	assert_string_equal(text, "abc");
	assert_int_equal(file_read_text(".", text, sizeof(text)), -EISDIR);
	assert_string_equal(text, "");
}

static int enter_directory(void **state)
{
	return mkdtemp(directory) ? chdir(directory) : -1;
}

static int remove_directory(void **state)
{
	unlink("final");
	return rmdir(directory);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			a_durable_commit_syncs_the_file_then_renames_then_syncs_the_directory),
		cmocka_unit_test(a_failed_commit_leaves_no_temporary_file),
		cmocka_unit_test(text_is_cut_to_the_buffer_and_empty_on_failure),
	};

	return cmocka_run_group_tests(tests, enter_directory, remove_directory);
}
