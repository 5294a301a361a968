/* The CCD without pixels: a log of when each row was emptied, when it was read out, and when the
 * vertical register moved. It follows the drive pulses, and knows no speed, mode or standard.
 *
 * Packets of charge are numbered in the order in which they leave: transfer n moves packet n out of
 * stage 0. So packet n is at stage s between transfers n - s - 1 and n - s. Packet 10, for example,
 * is at stage 2 from transfer 7 to transfer 8. So the transfers' times tell the whole path. */
#pragma once

#include <glib.h>

#include "core/drive/drive_line.h"

typedef struct {
    Ticks time;
    int64_t first_packet; /* the packet that was at stage 0 at that time */
    uint8_t open_gates;
    uint8_t pairing; /* 0 or 1: row r goes to stage (r + pairing) / 2 */
    /* For each open gate: when its rows collected this charge, and when they collected the
     * charge of the readout before, some of which lags into this one. */
    Window exposure[READOUT_GATES];
    Window previous[READOUT_GATES];
    /* For each open gate, after a pulse that was too short: the share of this exposure's charge
     * that stays behind, and the share of the previous one's that did. */
    float unread[READOUT_GATES], carried[READOUT_GATES];
} Readout;

/* The packets that the horizontal register added together and clocked out. */
typedef struct {
    int64_t first_packet;
    int32_t packets;
} OutputLine;

/* What a wrong drive does to a line after its packets have got their charge. */
typedef struct {
    int32_t line;
    bool is_merged; /* its packets have shared their charge with all that follow */
    HorizontalError horizontal;
} LineError;

/* The part of the log that is needed to render some lines, usually one field. */
typedef struct {
    GArray *lines;          /* of OutputLine */
    GArray *line_errors;    /* of LineError, for the lines that have one */
    GArray *readouts;       /* of Readout, oldest first */
    guint earlier_readouts; /* how many of them came before this field began */
    GArray *transfer_times; /* of Ticks */
    int64_t first_transfer;
    int32_t summed_pixels; /* in each sample of its lines */
} FieldRecord;

typedef struct {
    int32_t stages;
    FieldRecord record;
    int64_t next_packet_out;
    OutputLine last_output;
    Ticks emptied[READOUT_GATES]; /* by SUB or by a readout */
    Window last_read[READOUT_GATES];

    /* Only a wrong drive sets these. */
    float unread[READOUT_GATES];
    LineError last_error;
} TransferLog;

void field_record_init(FieldRecord *record);
void field_record_clear(FieldRecord *record);
void field_record_copy(FieldRecord *to, const FieldRecord *from);
static inline Ticks field_record_transfer_time(const FieldRecord *record, int64_t transfer)
{
    return g_array_index(record->transfer_times, Ticks, transfer - record->first_transfer);
}

/* The field's own latest readout, or NULL if the gates stayed shut. */
const Readout *field_record_readout(const FieldRecord *record);

/* Whether its lines hold charge that an earlier readout left in the register. */
bool field_record_has_leftovers(const FieldRecord *record, int32_t stages);

/* The photosites and the register are empty at `start`. */
void transfer_log_init(TransferLog *log, int32_t stages, Ticks start);
void transfer_log_clear(TransferLog *log);

void transfer_log_drive(TransferLog *log, const DriveLine *line);
/* For a line that was decoded from pins, whose pulses come at one time. SUB acts first, and a
 * readout counts even if it opens no gate. */
void transfer_log_drive_decoded(TransferLog *log, const DriveLine *line, const DriveError *error);

/* Call it before going back from decoded lines to a chip's own. */
void transfer_log_end_errors(TransferLog *log);

/* Adds the line that the last drive line clocked out to the current field. */
void transfer_log_keep_line(TransferLog *log);
void transfer_log_drop_lines(TransferLog *log);

/* Copies out the current field, and forgets whatever no later line can need. */
void transfer_log_finish_field(TransferLog *log, FieldRecord *finished);
