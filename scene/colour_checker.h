/* The ColorChecker chart: six patches by four, `pitch` apart, on a black board. */
#pragma once

#include "scene/draw/drawing.h"

void colour_checker_draw(Drawing *drawing, Point centre, float pitch);
