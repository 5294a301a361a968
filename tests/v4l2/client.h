/* A V4L2 program, for tests that run under ccdtg run. */
#pragma once

#include <linux/videodev2.h>

#include "tests/support/shots.h"

/* With no settings, and with --mode draft --scene flat --effects none. */
#define VIDEO_DEVICE "/dev/video190"
#define STILL_DEVICE "/dev/video191"

enum { CLIENT_BUFFERS = 4 };

typedef struct {
    int fd;
    bool through_libv4l2;
    uint32_t memory;
    struct v4l2_pix_format format;
    uint8_t *pixels[CLIENT_BUFFERS];
} Client;

Client client_open(const char *path, int flags, bool through_libv4l2);
void client_close(Client *client);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Client, client_close)

/* 0 or errno. */
int try_call(const Client *client, unsigned long request, void *argument);
#define call(client, request, ...) ck_assert_int_eq(try_call(client, request, __VA_ARGS__), 0)

void set_format(Client *client, uint32_t fourcc, uint32_t width, uint32_t height);
void set_control(const Client *client, uint32_t id, int32_t value);
void start_stream(Client *client, uint32_t memory);
void give_back(const Client *client, uint32_t index);
/* The program keeps the buffer until it gives it back. */
struct v4l2_buffer take_frame(const Client *client);

/* Asserts that the library gives the same bytes for that frame and those settings. */
void assert_frame(const uint8_t *pixels, uint32_t sequence, CcdtgPixels kind, const char *settings);
