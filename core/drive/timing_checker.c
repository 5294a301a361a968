#include "core/drive/timing_checker.h"

void timing_checker_note(const TimingChecker *checker, NoteKind kind, int64_t time_ns,
                         const char *format, ...)
{
    if (!checker->notes)
        return;
    va_list arguments;
    va_start(arguments, format);
    const Note note = {kind, time_ns, g_strdup_vprintf(format, arguments), 0};
    va_end(arguments);
    g_array_append_val(checker->notes, note);
}

void timing_checker_word(const TimingChecker *checker, int64_t time_ns, uint64_t word)
{
    const Note note = {NOTE_WORD, time_ns, NULL, word};
    if (checker->notes)
        g_array_append_val(checker->notes, note);
}

void timing_checker_at_least(const TimingChecker *checker, int64_t time_ns, const char *what,
                             int64_t ns, int64_t least_ns)
{
    if (ns < least_ns)
        timing_checker_report(checker, time_ns,
                              "%s is %" G_GINT64_FORMAT
                              " ns, and must be at least %" G_GINT64_FORMAT,
                              what, ns, least_ns);
}
