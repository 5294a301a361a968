/* WebP, lossy or lossless. Of an animation it reads the first frame. */
#include <webp/decode.h>
#include <webp/demux.h>

#include "image/read/exif_block.h"
#include "image/read/formats.h"

static void apply_chunks(const WebPDemuxer *demuxer, Raster *raster)
{
    WebPChunkIterator found;
    if (WebPDemuxGetChunk(demuxer, "EXIF", 1, &found))
        exif_block_apply(raster, found.chunk.bytes, found.chunk.size);
    WebPDemuxReleaseChunkIterator(&found);
    if (WebPDemuxGetChunk(demuxer, "ICCP", 1, &found) && found.chunk.size)
        raster->icc_profile = g_bytes_new(found.chunk.bytes, found.chunk.size);
    WebPDemuxReleaseChunkIterator(&found);
}

/* A frame may cover only a part of the canvas. */
static bool decode_frame(const WebPIterator *frame, const Raster *raster)
{
    const size_t stride = (size_t)raster->width * (size_t)raster->channels;
    const size_t start =
        frame->y_offset * stride + (size_t)frame->x_offset * (size_t)raster->channels;
    return (raster_has_alpha(raster) ? WebPDecodeRGBAInto : WebPDecodeRGBInto)(
               frame->fragment.bytes, frame->fragment.size, (uint8_t *)raster->samples + start,
               raster_sample_count(raster) - start, (int)stride) != NULL;
}

static Raster *decode(const WebPDemuxer *demuxer, const WebPIterator *frame, int32_t longest_side,
                      GError **error)
{
    g_autoptr(Raster) raster = raster_new(WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH),
                                          WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT), SAMPLES_U8,
                                          MODEL_RGB, frame->has_alpha, longest_side, error);
    if (!raster)
        return NULL;
    if (!decode_frame(frame, raster))
        return RASTER_FAIL_NULL(
            error, "the WebP file is damaged, or there is not enough memory to decode it");
    apply_chunks(demuxer, raster);
    return g_steal_pointer(&raster);
}

Raster *webp_file_read(FILE *file, int32_t longest_side, GError **error)
{
    g_autoptr(GMappedFile) mapped = g_mapped_file_new_from_fd(fileno(file), FALSE, error);
    if (!mapped)
        return NULL;
    const WebPData data = {(const uint8_t *)g_mapped_file_get_contents(mapped),
                           g_mapped_file_get_length(mapped)};
    WebPDemuxState state = WEBP_DEMUX_PARSE_ERROR;
    WebPDemuxer *demuxer = WebPDemuxPartial(&data, &state);
    WebPIterator frame = {0};
    Raster *raster = NULL;
    if (state == WEBP_DEMUX_DONE && WebPDemuxGetFrame(demuxer, 1, &frame))
        raster = decode(demuxer, &frame, longest_side, error);
    else
        error_file(error, "the WebP file is %s",
                   state == WEBP_DEMUX_PARSING_HEADER || state == WEBP_DEMUX_PARSED_HEADER
                       ? "cut off"
                       : "damaged");
    WebPDemuxReleaseIterator(&frame);
    WebPDemuxDelete(demuxer);
    return raster;
}
