/*
 * Preloaded into a command, this makes one I/O call fail. FAIL_CALL says which, counted from 1, and
 * FAIL_ERRNO gives its error, or 0 for a short count. The call's name is written to FAIL_LOG.
 */

#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

enum { PASS, FAIL, SHORTEN };

static int fault_for(const char *name) {
    static int calls;
    if (__atomic_add_fetch(&calls, 1, __ATOMIC_RELAXED) != atoi(getenv("FAIL_CALL"))) {
        return PASS;
    }
    long log = syscall(SYS_openat, AT_FDCWD, getenv("FAIL_LOG"), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    syscall(SYS_write, log, name, strlen(name));
    syscall(SYS_close, log);
    int number = atoi(getenv("FAIL_ERRNO"));
    if (number == 0) {
        return SHORTEN;
    }
    errno = number;
    return FAIL;
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    va_end(rest);
    return fault_for("open") == FAIL ? -1 : REAL(open64)(path, flags, mode);
}

ssize_t read(int descriptor, void *bytes, size_t size) {
    int fault = fault_for("read");
    return fault == FAIL ? -1 : REAL(read)(descriptor, bytes, fault == SHORTEN ? 1 : size);
}

ssize_t write(int descriptor, const void *bytes, size_t size) {
    int fault = fault_for("write");
    return fault == FAIL ? -1 : REAL(write)(descriptor, bytes, fault == SHORTEN ? 1 : size);
}

off64_t lseek64(int descriptor, off64_t offset, int origin) {
    return fault_for("seek") == FAIL ? -1 : REAL(lseek64)(descriptor, offset, origin);
}

int poll(struct pollfd *requests, nfds_t count, int timeout) {
    /* Rust's runtime polls the three standard streams before main. */
    return count != 3 && fault_for("poll") == FAIL ? -1 : REAL(poll)(requests, count, timeout);
}

int fsync(int descriptor) { return fault_for("sync") == FAIL ? -1 : REAL(fsync)(descriptor); }

/* As on Linux, the descriptor is closed even if the call fails. */
int close(int descriptor) {
    int is_written = (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_WRONLY;
    int result = REAL(close)(descriptor);
    return fault_for(is_written ? "close of an output" : "close") == FAIL ? -1 : result;
}

int rename(const char *old, const char *new);
int rename(const char *old, const char *new) {
    return fault_for("rename") == FAIL ? -1 : REAL(rename)(old, new);
}

int renameat2(int old_folder, const char *old, int new_folder, const char *new, unsigned flags);
int renameat2(int old_folder, const char *old, int new_folder, const char *new, unsigned flags) {
    return fault_for("rename") == FAIL ? -1 : REAL(renameat2)(old_folder, old, new_folder, new, flags);
}

int unlink(const char *path) { return fault_for("unlink") == FAIL ? -1 : REAL(unlink)(path); }
