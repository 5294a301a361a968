/* Splits a VCD file into tokens at white space, and skips the lines of text that sigrok-cli
 * adds. */
#pragma once

#include "tools/scripts/stimulus.h"

enum { VCD_PIECE_BYTES = 256, VCD_BLOCK_BYTES = 1 << 16 };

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

    /* What has been read of the file beyond the piece. A NUL follows it. */
    char block[VCD_BLOCK_BYTES + 1];
    const char *unread, *block_end;
} VcdTokens;

void vcd_tokens_init(VcdTokens *tokens, Stimulus *stimulus);
void vcd_tokens_clear(VcdTokens *tokens);

/* False at the end of the file. */
bool vcd_tokens_next(VcdTokens *tokens);

/* Adds the tokens up to $end to `words`, which may be NULL. Too many are an error, or are dropped
 * if it `may_be_long`. */
bool vcd_tokens_read_to_end(VcdTokens *tokens, GPtrArray *words, bool may_be_long, GError **error);

/* The text that follows the current token, if no piece holds any of it. Else NULL. A caller may
 * take tokens from it that are in no line of sigrok-cli's, and then skips them. */
static inline const char *vcd_tokens_unread(const VcdTokens *tokens)
{
    return tokens->place >= tokens->piece_bytes ? tokens->unread : NULL;
}

static inline void vcd_tokens_skip(VcdTokens *tokens, const char *until, gint64 lines, bool in_line)
{
    if (until != tokens->unread)
        tokens->in_long_line = in_line;
    tokens->unread = until;
    tokens->next_line += lines;
}
