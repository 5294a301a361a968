image_sources = files('image_file.c', 'jpeg_file.c', 'netpbm_file.c', 'png_file.c')
