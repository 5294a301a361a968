#include "tests/v4l2/client.h"

#include <errno.h>
#include <fcntl.h>
#include <libv4l2.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

int try_call(const Client *client, unsigned long request, void *argument)
{
    const int result = client->through_libv4l2 ? v4l2_ioctl(client->fd, request, argument)
                                               : ioctl(client->fd, request, argument);
    return result == 0 ? 0 : errno;
}

Client client_open(const char *path, int flags, bool through_libv4l2)
{
    Client client = {.fd = (through_libv4l2 ? v4l2_open : open)(path, O_RDWR | flags),
                     .through_libv4l2 = through_libv4l2};
    ck_assert_msg(client.fd >= 0, "%s: %s", path, g_strerror(errno));
    struct v4l2_format format = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE};
    call(&client, VIDIOC_G_FMT, &format);
    client.format = format.fmt.pix;
    return client;
}

void client_close(Client *client)
{
    for (size_t i = 0; client->memory == V4L2_MEMORY_MMAP && i < CLIENT_BUFFERS; i++)
        (client->through_libv4l2 ? v4l2_munmap : munmap)(client->pixels[i],
                                                         client->format.sizeimage);
    (client->through_libv4l2 ? v4l2_close : close)(client->fd);
}

void set_format(Client *client, uint32_t fourcc, uint32_t width, uint32_t height)
{
    struct v4l2_format format = {
        V4L2_BUF_TYPE_VIDEO_CAPTURE,
        .fmt.pix = {.width = width, .height = height, .pixelformat = fourcc}};
    call(client, VIDIOC_S_FMT, &format);
    client->format = format.fmt.pix;
    ck_assert(client->format.pixelformat == fourcc && client->format.width == width &&
              client->format.height == height);
}

void set_control(const Client *client, uint32_t id, int32_t value)
{
    call(client, VIDIOC_S_CTRL, &(struct v4l2_control){id, value});
}

void give_back(const Client *client, uint32_t index)
{
    call(client, VIDIOC_QBUF,
         &(struct v4l2_buffer){.index = index,
                               .type = V4L2_BUF_TYPE_VIDEO_CAPTURE,
                               .memory = client->memory,
                               .m.userptr = (unsigned long)client->pixels[index],
                               .length = client->format.sizeimage});
}

void start_stream(Client *client, uint32_t memory)
{
    client->memory = memory;
    call(client, VIDIOC_REQBUFS,
         &(struct v4l2_requestbuffers){
             .count = CLIENT_BUFFERS, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = memory});
    for (uint32_t i = 0; i < CLIENT_BUFFERS; i++) {
        struct v4l2_buffer buffer = {
            .index = i, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = memory};
        call(client, VIDIOC_QUERYBUF, &buffer);
        if (memory == V4L2_MEMORY_USERPTR)
            client->pixels[i] = keep(g_malloc(buffer.length));
        else
            client->pixels[i] = (client->through_libv4l2 ? v4l2_mmap : mmap)(
                NULL, buffer.length, PROT_READ | PROT_WRITE, MAP_SHARED, client->fd,
                buffer.m.offset);
        ck_assert_ptr_ne(client->pixels[i], MAP_FAILED);
        give_back(client, i);
    }
    call(client, VIDIOC_STREAMON, &(int){V4L2_BUF_TYPE_VIDEO_CAPTURE});
}

struct v4l2_buffer take_frame(const Client *client)
{
    struct v4l2_buffer buffer = {.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = client->memory};
    call(client, VIDIOC_DQBUF, &buffer);
    return buffer;
}

void assert_frame(const uint8_t *pixels, uint32_t sequence, CcdtgPixels kind, const char *settings)
{
    g_autoptr(CcdtgSettings) parsed = settings_of("%s", settings);
    g_autoptr(CcdtgCamera) camera = ccdtg_camera_new(parsed, NULL);
    ccdtg_camera_seek(camera, sequence);
    const Shot shot =
        shoot(camera, kind <= CCDTG_PIXELS_RAW8 ? CCDTG_OUTPUT_RAW : CCDTG_OUTPUT_PROCESSED,
              (CcdtgArea)ccdtg_settings_get_number(parsed, "area"), kind);
    ck_assert_msg(memcmp(pixels, shot.image.planes[0], shot.bytes) == 0, "frame %u of %s", sequence,
                  settings);
}
