/* ccdtg timing --word: what serial words mean, as the chips themselves take them. */
#pragma once

#include "tools/cli/command.h"

/* Sends the words in turn to a camera with these settings, and prints what came of them. */
Status timing_words_explain(CcdtgSettings *settings, char **texts, bool json, GError **error);
