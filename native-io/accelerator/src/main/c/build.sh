#!/bin/sh
# Compiles the accelerator into the given folder of classes. Without a working C compiler it does nothing.
library=$1/dev/tenon/accelerator/internal/linux-amd64.so
mkdir -p "${library%/*}" && rm -f "$library" || exit
# It is linked to no C library, so it loads on any Linux.
"${CC:-cc}" -O2 -Wall -shared -fPIC -nostdlib -fno-stack-protector -s -o "$library" "${0%/*}/accelerator.c" ||
    echo "The accelerator was not compiled. Tenon runs without it."
