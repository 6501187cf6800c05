/* SPDX-License-Identifier: MIT */
/* The type of ioctl()'s second argument, for the tests that define that function themselves. */
#pragma once

#include <sys/ioctl.h>

#ifdef __GLIBC__
#define IOCTL_REQUEST unsigned long
#else
#define IOCTL_REQUEST int
#endif
