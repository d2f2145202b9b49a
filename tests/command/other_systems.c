/* Preloaded into a command, this acts as a profiler does, and as macOS does on a share or a terminal. */

#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static void tick(int number) { (void)number; }

__attribute__((constructor)) static void start_profiling(void) { signal(SIGPROF, tick); }

/* Every other call stands for F_FULLFSYNC. */
int fsync(int descriptor) {
    static int calls;
    if (calls++ % 2 == 0) {
        errno = ENOTSUP;
        return -1;
    }
    return REAL(fsync)(descriptor);
}

int poll(struct pollfd *requests, nfds_t count, int timeout) {
    /* Rust's runtime polls the three standard streams before main. */
    if (count == 3) {
        return REAL(poll)(requests, count, timeout);
    }
    requests[0].revents = POLLNVAL;
    return 1;
}
