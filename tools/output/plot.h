/* A measurement's curves as SVG. */
#pragma once

#include "analysis/quality/kinds.h"

/* An <svg> element, which can be a file or part of a page. `other` is drawn faintly behind, as the
 * reference ISP's, and may be NULL. Free with g_free. */
char *plot_svg(const Kind *kind, const Findings *findings, const Findings *other);
