/* The board with a PTG. Each sensor has its own, since the chip is built for the array. */
#pragma once

#include "core/board/board.h"
#include "core/progressive/ptg.h"

/* The design must last as long as the result. */
BoardType progressive_board(const PtgDesign *design);
