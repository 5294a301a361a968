/* Writes output files. Each ends up where a shell's ">" would put it, but a regular file changes
 * only once its new content is complete. */
#pragma once

#include <stdio.h>

#include "tools/cli/command.h"
#include "tools/cli/interrupt.h"

/* A command that writes files calls this first. It catches interrupts, and protects the settings'
 * files and `input` from being overwritten. Either may be NULL, and "-" is standard input. */
bool output_file_setup(const CcdtgSettings *settings, const char *input, GError **error);
/* Protects one more input. */
void output_file_protect(const char *input);

/* Writes `content` to the file. If it fails it returns false, and either leaves the cause in errno
 * or sets the same GError that was passed to the function that called it. */
typedef bool (*FileWriter)(FILE *file, const void *content);
bool output_file_put_text(FILE *file, const void *text);

/* A pipe, a device or standard output ("-") gets the bytes as they come. If that is standard
 * output, whatever else the command prints goes to standard error. */
bool output_file_save(const char *path, FileWriter write, const void *content, GError **error);

/* The steps of output_file_save one by one, for files that must stay consistent with each other. */
typedef struct OutputFile OutputFile;

/* Checks that the path can be written. */
OutputFile *output_file_open(const char *path, GError **error);
/* Writes to a temporary file, in which the writer can seek. */
bool output_file_write(OutputFile *file, FileWriter write, const void *content, GError **error);
/* Removes an older file at the path, or empties it if it has to be overwritten in place. */
bool output_file_withdraw(OutputFile *file, GError **error);
/* Puts what was written at the path. */
bool output_file_commit(OutputFile *file, GError **error);
void output_file_free(OutputFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OutputFile, output_file_free)

bool output_file_rename(const char *from, const char *to, GError **error);
bool output_file_make_folder(const char *path, GError **error);
