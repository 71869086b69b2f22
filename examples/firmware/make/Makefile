# A Make project whose header follows its sheet, and every file that the sheet includes.
CCDTC ?= ccdtc
CFLAGS ?= -std=c99 -O2 -Wall -Wextra

auto-exposure: main.c camera.h
	$(CC) $(CFLAGS) -o $@ main.c

camera.h: ../timing/camera.tdl
	$(CCDTC) build $< -o $@ --depfile $@.d

-include camera.h.d

.PHONY: clean
clean:
	rm -f auto-exposure camera.h camera.h.d
