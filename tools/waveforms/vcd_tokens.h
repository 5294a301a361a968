/* Splits a VCD file into tokens at white space, and skips the lines of text that sigrok-cli
 * adds. */
#pragma once

#include "tools/scripts/stimulus.h"

enum { VCD_PIECE_BYTES = 256 };

typedef struct {
    Stimulus *stimulus;  /* its `line` is kept at that of the current token */
    const char *token;   /* it holds until the next is read */
    GString *long_token; /* for one that spans pieces */
    gint64 next_line;
    GRegex *foreign_line;

    /* The line that is being read, or a piece of a long one. */
    char piece[VCD_PIECE_BYTES + 1];
    size_t piece_bytes, place;
    bool in_long_line;
} VcdTokens;

void vcd_tokens_init(VcdTokens *tokens, Stimulus *stimulus);
void vcd_tokens_clear(VcdTokens *tokens);

/* False at the end of the file. */
bool vcd_tokens_next(VcdTokens *tokens);

/* Adds the tokens up to $end to `words`, which may be NULL. Too many are an error, or are dropped
 * if it `may_be_long`. */
bool vcd_tokens_read_to_end(VcdTokens *tokens, GPtrArray *words, bool may_be_long, GError **error);
