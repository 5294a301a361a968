#include "tools/waveforms/vcd_tokens.h"

#include <string.h>

/* No name is this long. A longer vector keeps only its right end, which has the low bits. */
enum { LONGEST_TOKEN = 1 << 16, MOST_WORDS = 64 };

/* sigrok-cli prints what VCD cannot hold as lines of text, anywhere in the file: notes on the
 * acquisition, and analogue samples such as "A0: -3.0902 V DC". A whole number needs a unit that is
 * no change of value, since "1: 10 0!" changes the variables ":", "0" and "!". */
static const char FOREIGN_LINE[] =
    "^(META .*|FRAME-(BEGIN|END)|[^#$][^$]*: -?((\\d+[.,]\\d+|inf|nan)( [^$]*)?|"
    "\\d+ [^01xzXZbr#$\\s][^$]*))\\s*$";

void vcd_tokens_init(VcdTokens *tokens, Stimulus *stimulus)
{
    *tokens = (VcdTokens){.stimulus = stimulus,
                          .long_token = g_string_new(NULL),
                          .next_line = stimulus->line,
                          .foreign_line = g_regex_new(FOREIGN_LINE, G_REGEX_RAW, 0, NULL)};
    tokens->unread = tokens->block_end = tokens->block;
}

void vcd_tokens_clear(VcdTokens *tokens)
{
    g_string_free(tokens->long_token, TRUE);
    g_regex_unref(tokens->foreign_line);
}

static int next_byte(VcdTokens *tokens)
{
    if (tokens->unread == tokens->block_end) {
        const size_t bytes = fread(tokens->block, 1, VCD_BLOCK_BYTES, tokens->stimulus->file);
        tokens->block[bytes] = '\0';
        tokens->unread = tokens->block;
        tokens->block_end = tokens->block + bytes;
    }
    return tokens->unread < tokens->block_end ? (guchar)*tokens->unread++ : EOF;
}

static bool read_piece(VcdTokens *tokens)
{
    size_t bytes = 0;
    int c = 0;
    while (bytes < VCD_PIECE_BYTES && c != '\n' && c != '\r' && (c = next_byte(tokens)) != EOF)
        tokens->piece[bytes++] = c == '\0' ? '?' : (char)c;
    tokens->piece[bytes] = '\0';
    tokens->piece_bytes = bytes;

    /* The cheap tests come first, so that ordinary lines skip the regular expression. */
    const char *line = tokens->piece;
    const bool ends_line = c == '\n' || c == '\r' || c == EOF;
    const bool skipped = (line[0] == 'M' || line[0] == 'F' || strstr(line, ": ")) && ends_line &&
                         !tokens->in_long_line &&
                         g_regex_match(tokens->foreign_line, line, 0, NULL);
    tokens->in_long_line = !ends_line;
    /* The line's end is still needed, to count it. */
    tokens->place = skipped ? bytes - (c != EOF) : 0;
    return tokens->place < bytes;
}

static bool has_more(VcdTokens *tokens)
{
    return tokens->place < tokens->piece_bytes || read_piece(tokens);
}

/* Takes the piece up to the next white space, and that too. Returns whether there was any. */
static bool take_word(VcdTokens *tokens)
{
    size_t end = tokens->place;
    while (end < tokens->piece_bytes && !g_ascii_isspace(tokens->piece[end]))
        end++;
    const bool ends = end < tokens->piece_bytes;
    tokens->next_line += tokens->piece[end] == '\n';
    tokens->piece[end] = '\0';
    tokens->token = tokens->piece + tokens->place;
    tokens->place = end + ends;
    return ends;
}

bool vcd_tokens_next(VcdTokens *tokens)
{
    for (; has_more(tokens) && g_ascii_isspace(tokens->piece[tokens->place]); tokens->place++)
        tokens->next_line += tokens->piece[tokens->place] == '\n';
    tokens->token = "";
    if (tokens->place >= tokens->piece_bytes)
        return false;
    tokens->stimulus->line = tokens->next_line;
    if (take_word(tokens))
        return true;

    GString *joined = g_string_assign(tokens->long_token, tokens->token);
    for (bool ends = false; !ends && has_more(tokens);) {
        ends = take_word(tokens);
        if (joined->len >= 2 * LONGEST_TOKEN)
            g_string_erase(joined, 1, LONGEST_TOKEN);
        g_string_append(joined, tokens->token);
    }
    tokens->token = joined->str;
    return true;
}

bool vcd_tokens_read_to_end(VcdTokens *tokens, GPtrArray *words, bool may_be_long, GError **error)
{
    const gint64 opened = tokens->stimulus->line;
    while (vcd_tokens_next(tokens) && (!words || may_be_long || words->len < MOST_WORDS)) {
        if (strcmp(tokens->token, "$end") == 0)
            return true;
        if (words && words->len < MOST_WORDS)
            g_ptr_array_add(words, g_strdup(tokens->token));
    }
    tokens->stimulus->line = opened;
    return stimulus_fail(tokens->stimulus, error, "what starts here has no $end");
}
