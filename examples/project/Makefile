# make          builds the header from the sheets, and the program from main.c
# make check    checks the sheets' timing and their layout, as the CI job does
CCDTC ?= ccdtc
CFLAGS ?= -std=c99 -O2 -Wall -Wextra

camera: main.c cam.h
	$(CC) $(CFLAGS) -o $@ main.c

# The depfile names every file that board.tdl includes.
cam.h: board.tdl
	$(CCDTC) build -Werror $< --prefix cam -o $@ --depfile $@.d

-include cam.h.d

.PHONY: check clean
check:
	$(CCDTC) check -Werror board.tdl
	$(CCDTC) fmt --check board.tdl sensor.tdl

clean:
	rm -f camera cam.h cam.h.d
