/* What every board's firmware does alike: it keeps a request until the time comes to write it. */
#pragma once

#include "core/board/board.h"

/* The request is written during the coming frame, so that both fields of a later frame have it.
 * `scan` and `exposure` say which parts of it count. The other stays as it is. */
void firmware_request(Board *board, const DriveRequest *request, bool scan, bool exposure);
bool firmware_has_request(const Board *board);

/* Writes the request now, between frames, so that a word that is sent next overrides it. */
void firmware_flush_request(Board *board);

/* The exposure that the last write will give, whether that was a request, a word or a pin. */
Ticks firmware_exposure(const Board *board);

/* A board's `write_registers` gets the request's plan, sends its words, and then says so. */
DrivePlan firmware_wanted_plan(const Board *board);
void firmware_plan_sent(Board *board, const DrivePlan *plan);
