/* Collects what the chips report: serial words that they accept, broken rules, and warnings. */
#pragma once

#include <glib.h>

#include "support/clock.h"

typedef enum {
    NOTE_FAULT,   /* a data sheet's rule is broken */
    NOTE_WARNING, /* allowed, but probably a mistake */
    NOTE_WORD,
} NoteKind;

typedef struct {
    NoteKind kind;
    int64_t time_ns;
    char *text; /* NULL for a word */
    uint64_t word;
} Note;

typedef struct {
    Timebase timebase;
    GArray *notes; /* of Note; NULL drops them */
} TimingChecker;

void timing_checker_note(const TimingChecker *checker, NoteKind kind, int64_t time_ns,
                         const char *format, ...) G_GNUC_PRINTF(4, 5);
#define timing_checker_report(checker, ...) timing_checker_note(checker, NOTE_FAULT, __VA_ARGS__)
#define timing_checker_warn(checker, ...) timing_checker_note(checker, NOTE_WARNING, __VA_ARGS__)

void timing_checker_word(const TimingChecker *checker, int64_t time_ns, uint64_t word);

/* Reports `what` if it lasted less than `least_ns`. */
void timing_checker_at_least(const TimingChecker *checker, int64_t time_ns, const char *what,
                             int64_t ns, int64_t least_ns);
