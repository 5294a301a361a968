/* The boards that a sensor's row in the catalogue can name, each after its timing generator. */
#pragma once

#include "core/board/mode.h"

typedef struct BoardType BoardType;

extern const BoardType CXD1257AR_BOARD, CXD1261AR_BOARD, CXD2492R_BOARD;
