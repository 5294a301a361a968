/* Builds the extra facts of a frame. Names and texts must be static. */
#pragma once

#include "ccdtg.h"

CcdtgExtraFacts *extra_facts_new(void);
/* The name and the text are not copied, so they must be static. */
void extra_facts_add_text(CcdtgExtraFacts *facts, const char *name, const char *text);
void extra_facts_add_numbers(CcdtgExtraFacts *facts, const char *name, const void *doubles,
                             size_t count);
