# A loader for Linux boards, and an image for it. To see what it would send:
#     make && ./ccdt-load --dry-run ad9925 camera.bin init
CCDTC ?= ccdtc
CFLAGS ?= -std=c99 -O2 -Wall -Wextra

.PHONY: all clean
all: ccdt-load camera.bin

ccdt-load: load.c ../reader/ccdt_image.c ../reader/ccdt_image.h
	$(CC) $(CFLAGS) $(LDFLAGS) -I../reader -o $@ $(filter %.c,$^) $(LDLIBS)

camera.bin: ../timing/camera.tdl
	$(CCDTC) build $< -o $@ --depfile $@.d

-include camera.bin.d

clean:
	rm -f ccdt-load camera.bin camera.bin.d
