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
                          .token = g_string_new(NULL),
                          .next_line = stimulus->line,
                          .foreign_line = g_regex_new(FOREIGN_LINE, G_REGEX_RAW, 0, NULL)};
}

void vcd_tokens_clear(VcdTokens *tokens)
{
    g_string_free(tokens->token, TRUE);
    g_regex_unref(tokens->foreign_line);
}

static bool is_foreign_line(const VcdTokens *tokens)
{
    /* The cheap tests come first, so that ordinary lines skip the regular expression. */
    const char *line = tokens->piece;
    return (line[0] == 'M' || line[0] == 'F' || strstr(line, ": ")) &&
           g_regex_match(tokens->foreign_line, line, 0, NULL);
}

static bool read_piece(VcdTokens *tokens)
{
    size_t bytes = 0;
    int c = 0;
    while (bytes < VCD_PIECE_BYTES && c != '\n' && c != '\r' &&
           (c = getc_unlocked(tokens->stimulus->file)) != EOF)
        tokens->piece[bytes++] = c == '\0' ? '?' : (char)c;
    tokens->piece[bytes] = '\0';
    tokens->piece_bytes = bytes;

    const bool ends_line = c == '\n' || c == '\r' || c == EOF;
    const bool skipped = ends_line && !tokens->in_long_line && is_foreign_line(tokens);
    tokens->in_long_line = !ends_line;
    /* The line's end is still needed, to count it. */
    tokens->place = skipped ? bytes - (c != EOF) : 0;
    return tokens->place < bytes;
}

static int next_character(VcdTokens *tokens)
{
    if (tokens->place == tokens->piece_bytes && !read_piece(tokens))
        return EOF;
    const unsigned char c = (unsigned char)tokens->piece[tokens->place++];
    tokens->next_line += c == '\n';
    return c;
}

bool vcd_tokens_next(VcdTokens *tokens)
{
    int c = next_character(tokens);
    while (c != EOF && g_ascii_isspace(c))
        c = next_character(tokens);
    g_string_truncate(tokens->token, 0);
    if (c != EOF)
        tokens->stimulus->line = tokens->next_line;
    for (; c != EOF && !g_ascii_isspace(c); c = next_character(tokens)) {
        if (tokens->token->len == 2 * LONGEST_TOKEN)
            g_string_erase(tokens->token, 1, LONGEST_TOKEN);
        g_string_append_c(tokens->token, (char)c);
    }
    return tokens->token->len > 0;
}

bool vcd_tokens_read_to_end(VcdTokens *tokens, GPtrArray *words, GError **error)
{
    const gint64 opened = tokens->stimulus->line;
    while (vcd_tokens_next(tokens) && (!words || words->len < MOST_WORDS)) {
        if (strcmp(tokens->token->str, "$end") == 0)
            return true;
        if (words)
            g_ptr_array_add(words, g_strdup(tokens->token->str));
    }
    tokens->stimulus->line = opened;
    return stimulus_fail(tokens->stimulus, error, "what starts here has no $end");
}
