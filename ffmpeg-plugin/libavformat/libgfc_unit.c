/*
 * A shared libavformat's own copy of the code for GFC units
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include "libavcodec/libgfc_unit.c" // NOLINT(bugprone-suspicious-include)
