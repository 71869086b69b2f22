/* Linked into every suite. Criterion's runner forks for each test while threads of its own carry
 * messages. If one of them holds a lock of AddressSanitizer's allocator just then, the child waits
 * for that lock for ever. So tests run one at a time, and a fork waits until the other threads
 * are asleep. */
#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static int threads_awake(void) {
    DIR *threads = opendir("/proc/self/task");
    int awake = 0;
    for (const struct dirent *entry = NULL; threads && (entry = readdir(threads));) {
        char text[512] = "";
        (void)snprintf(text, sizeof text, "/proc/self/task/%s/stat", entry->d_name);
        const int descriptor = entry->d_name[0] == '.' ? -1 : open(text, O_RDONLY);
        if (descriptor >= 0) {
            const char *state =
                read(descriptor, text, sizeof text - 1) > 0 ? strrchr(text, ')') : NULL;
            awake += state && state[2] != 'S';
            close(descriptor);
        }
    }
    if (threads) {
        closedir(threads);
    }
    return awake;
}

static void wait_for_quiet(void) {
    for (int quiet_looks = 0, looks = 0; quiet_looks < 2 && looks < 5000; looks++) {
        quiet_looks = threads_awake() <= 1 ? quiet_looks + 1 : 0;
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    }
}

__attribute__((constructor)) static void guard_forks(void) {
    pthread_atfork(wait_for_quiet, NULL, NULL);
}
