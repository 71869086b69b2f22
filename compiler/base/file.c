/* Files, through the system's own calls, so that every failure is seen. */
#include "compiler/base/file.h"

#include "compiler/base/text.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, FIRST_READ = 4096 };

static struct file_identity identity_of(const struct stat *status) {
    return (struct file_identity){status->st_dev, status->st_ino};
}

/* `expected` is only a guess: a pipe has no size, and a file may grow. */
static int read_all(struct arena *arena, int descriptor, size_t expected, size_t limit,
                    struct file_contents *contents) {
    size_t capacity = expected + 1;
    char *bytes = arena_allocate(arena, capacity + 1, 1);
    size_t length = 0;
    while (length <= limit) {
        if (length == capacity) {
            capacity = capacity > limit / 4 ? limit + 1 : 4 * capacity;
            bytes = memcpy(arena_allocate(arena, capacity + 1, 1), bytes, length);
        }
        const ssize_t count = read(descriptor, bytes + length, capacity - length);
        if (count == 0) {
            contents->bytes = bytes;
            contents->length = length;
            return 0;
        }
        if (count < 0 && errno != EINTR) {
            return errno;
        }
        length += count > 0 ? (size_t)count : 0;
    }
    return FILE_TOO_LARGE;
}

static int read_descriptor(struct arena *arena, int descriptor, size_t limit,
                           struct file_contents *contents) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return errno;
    }
    const size_t expected = S_ISREG(status.st_mode) ? (size_t)status.st_size : FIRST_READ;
    if (S_ISREG(status.st_mode) && expected > limit) {
        return FILE_TOO_LARGE;
    }
    contents->identity = identity_of(&status);
    return read_all(arena, descriptor, expected, limit, contents);
}

static int read_path(struct arena *arena, const char *path, size_t limit,
                     struct file_contents *contents) {
    const int descriptor = open(path, O_RDONLY);
    if (descriptor < 0) {
        return errno;
    }
    const int error = read_descriptor(arena, descriptor, limit, contents);
    close(descriptor);
    return error;
}

int file_read(struct arena *arena, const char *path, size_t limit, struct file_contents *contents) {
    return same_string(path, "-") ? read_descriptor(arena, STDIN_FILENO, limit, contents)
                                  : read_path(arena, path, limit, contents);
}

int file_read_plain(struct arena *arena, const char *path, size_t limit,
                    struct file_contents *contents) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno;
    }
    if (!S_ISREG(status.st_mode)) {
        return S_ISDIR(status.st_mode) ? EISDIR : FILE_ENDLESS;
    }
    return read_path(arena, path, limit, contents);
}

int file_identify(const char *path, struct file_identity *identity) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno;
    }
    *identity = identity_of(&status);
    return 0;
}

bool same_file(struct file_identity left, struct file_identity right) {
    return left.device == right.device && left.inode == right.inode;
}

static int write_all(int descriptor, const char *bytes, size_t length) {
    while (length > 0) {
        const ssize_t count = write(descriptor, bytes, length);
        if (count < 0 && errno != EINTR) {
            return errno;
        }
        bytes += count > 0 ? count : 0;
        length -= count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int write_and_close(int descriptor, const void *bytes, size_t length) {
    if (descriptor < 0) {
        return errno;
    }
    const int error = write_all(descriptor, bytes, length);
    return close(descriptor) != 0 && error == 0 ? errno : error;
}

/* The new contents go beside the old under a name of this process's own, and one rename puts them
 * in place. `old` is NULL for a new file. */
static int replace_plain(struct arena *arena, const char *path, const struct stat *old,
                         const void *bytes, size_t length) {
    const char *temporary = NULL;
    int descriptor = -1;
    unsigned attempt = 0;
    do {
        temporary = path_beside(arena, path,
                                format_string(arena, ".ccdtc-%ld-%u", (long)getpid(), attempt++));
        descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL, 0666);
    } while (descriptor < 0 && errno == EEXIST);
    if (descriptor < 0) {
        return errno;
    }
    if (old) {
        (void)fchmod(descriptor, old->st_mode & 0777); /* Not every file system keeps modes. */
    }
    int error = write_and_close(descriptor, bytes, length);
    if (error == 0 && rename(temporary, path) != 0) {
        error = errno;
    }
    if (error != 0) {
        unlink(temporary);
    }
    return error;
}

/* Most builds change nothing. Such a file only needs a new time, for Make to see. */
static bool touch_if_same(struct arena *arena, const char *path, const struct stat *old,
                          const void *bytes, size_t length) {
    struct file_contents contents = {0};
    return (size_t)old->st_size == length && length > 0 &&
           read_path(arena, path, length, &contents) == 0 && contents.length == length &&
           memcmp(contents.bytes, bytes, length) == 0 && utimensat(AT_FDCWD, path, NULL, 0) == 0;
}

int file_replace(struct arena *arena, const char *path, const void *bytes, size_t length) {
    /* Links are followed one at a time, so that a link stays a link, and so that /dev/stdout is
     * seen for what it is even when the shell has sent it to a file. */
    for (int links = 0; links < MAX_LINKS; links++) {
        if (same_string(path, "-") || same_string(path, "/dev/stdout")) {
            return write_all(STDOUT_FILENO, bytes, length);
        }
        struct stat status;
        if (lstat(path, &status) != 0) {
            return errno == ENOENT ? replace_plain(arena, path, NULL, bytes, length) : errno;
        }
        if (S_ISREG(status.st_mode)) {
            return touch_if_same(arena, path, &status, bytes, length)
                       ? 0
                       : replace_plain(arena, path, &status, bytes, length);
        }
        if (!S_ISLNK(status.st_mode) || starts_with(path, "/dev/fd/") ||
            starts_with(path, "/proc/")) {
            return write_and_close(open(path, O_WRONLY | O_APPEND), bytes, length);
        }
        char *target = arena_allocate(arena, PATH_MAX + 1, 1);
        if (readlink(path, target, PATH_MAX) < 0) {
            return errno;
        }
        path = path_beside(arena, path, target);
    }
    return ELOOP;
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *name = path_name(path);
    const char *point = strrchr(name, '.');
    return point && point > name ? point : name + strlen(name);
}

const char *path_stem(struct arena *arena, const char *path) {
    const char *name = path_name(path);
    return arena_string(arena, name, (size_t)(path_extension(path) - name));
}

const char *path_beside(struct arena *arena, const char *path, const char *name) {
    struct text text = {.arena = arena};
    if (name[0] != '/') {
        text_add_bytes(&text, path, (size_t)(path_name(path) - path));
    }
    text_add(&text, name);
    return text_string(&text);
}
