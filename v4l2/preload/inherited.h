/* Descriptors of the device that come from another process: through exec, or in a message. */
#pragma once

#include <sys/socket.h>

void inherited_adopt_message(struct msghdr *message);
