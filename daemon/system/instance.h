/* SPDX-License-Identifier: MIT */
/* Lets only one ledd run for a bus, also while that bus is not there to refuse a second one. */
#pragma once

#include "base/loop.h"

/*
 * Takes the lock for the session bus or the system bus, until loop_io_free() or the end of the
 * process. Returns false if another ledd holds it. If there can be no lock, `ret` is left alone.
 */
bool instance_lock(struct loop *loop, bool session, struct loop_io **ret);
